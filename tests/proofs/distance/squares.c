// expect: proved
#include <math.h>
#include <stdio.h>

int main(void) {
    double a, b;
    scanf("%lf%lf", &a, &b);
    double gap = a > b ? a - b : b - a;
    if (pow(a, 2) + pow(b, 2) >= 25) puts("far");
    else printf("near %0.2lf", 0.5 * gap);
}
