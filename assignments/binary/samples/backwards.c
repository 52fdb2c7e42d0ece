// expect: repaired
#include <stdio.h>

void show(int x)
{
    printf("%d", x % 2);
    if (x >= 2)
        show(x / 2);
}

int main(void)
{
    int x;
    scanf("%d", &x);
    show(x);
    printf("\n");
    return 0;
}
