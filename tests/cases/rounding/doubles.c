// expect: verified | unproven
#include <stdio.h>
int main(void) {
    double a, b, c;
    scanf("%lf %lf %lf", &a, &b, &c);
    printf("%.4f %s\n", a * c / b, a / b * b - a == 0 ? "exact" : "inexact");
}
