// expect: verified
#include <stdio.h>
int main(void) {
    float a, b, c;
    scanf("%f %f %f", &a, &b, &c);
    printf("%.4f %s\n", (double)a * c / b, a / b * b - a == 0 ? "exact" : "inexact");
}
