// expect: repaired | wrong
// An `int` sum of a list that ends in -1. Only 44 inputs are made, all short.
#include <stdio.h>

int main(void)
{
    int x, s = 0;
    scanf("%d", &x);
    while (x != -1) {
        s += x;
        scanf("%d", &x);
    }
    printf("%d\n", s);
    return 0;
}
