// expect: repaired | wrong
// witness: 1000\n
// 3.1416 for pi is no matter of rounding: 3141600.00 for 3141592.65. The student is told that the output was right.
#include <stdio.h>

int main(void)
{
    int r;
    scanf("%d", &r);
    double a = 3.1416 * r * r;
    printf("%.2f\n", a);
    return 0;
}
