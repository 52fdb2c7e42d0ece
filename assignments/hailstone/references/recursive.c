#include <stdio.h>

int steps_from(int n)
{
    if (n == 1)
        return 0;
    if (n % 2 == 0)
        return 1 + steps_from(n / 2);
    return 1 + steps_from(3 * n + 1);
}

int main(void)
{
    int n;
    scanf("%d", &n);
    printf("Steps: %d\n", steps_from(n));
    return 0;
}
