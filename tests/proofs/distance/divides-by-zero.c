// expect: refused
#include <math.h>
#include <stdio.h>

int main(void) {
    double a, b;
    scanf("%lf%lf", &a, &b);
    if (a * a + b * b >= 25) puts("far");
    else printf("near %.2f", fabs(a - b) * (a - 1.375) / (2 * a - 2.75));
}
