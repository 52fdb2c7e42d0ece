// expect: repaired | wrong
// An `int` sum where the reference has a `double`: narrower, and not shown to fit.
#include <stdio.h>

int main(void)
{
    int x, n = 0, s = 0;
    scanf("%d", &x);
    while (x != -1) {
        s += x;
        n++;
        scanf("%d", &x);
    }
    printf("%.2f\n", (double)s / n);
    return 0;
}
