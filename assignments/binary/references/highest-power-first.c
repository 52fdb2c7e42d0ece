#include <stdio.h>

int main(void)
{
    int n, place = 1;
    scanf("%d", &n);
    while (place * 2 <= n)
        place *= 2;
    for (; place > 0; place /= 2)
        printf("%d", n / place % 2);
    printf("\n");
    return 0;
}
