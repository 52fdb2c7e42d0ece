// expect: wrong | repaired
#include <stdio.h>
int main(void) {
    double a, b, c;
    scanf("%lf %lf %lf", &a, &b, &c);
    printf("%.4f exact\n", a * c / b);
}
