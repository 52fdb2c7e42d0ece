// expect: verified
// 8e-05 is 0.000080, but an exponent is read only after a decimal point.
#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    printf("%g\n", 1.0 / n);
    return 0;
}
