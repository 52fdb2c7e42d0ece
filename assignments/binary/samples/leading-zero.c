// expect: repaired
#include <stdio.h>

void show(int x)
{
    if (x > 0)
        show(x / 2);
    printf("%d", x % 2);
}

int main(void)
{
    int x;
    scanf("%d", &x);
    show(x);
    printf("\n");
    return 0;
}
