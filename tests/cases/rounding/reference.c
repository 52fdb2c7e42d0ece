#include <assert.h>
#include <stdio.h>
int main(void) {
    float a, b, c;
    scanf("%f %f %f", &a, &b, &c);
    assert(1 <= a && a <= 1000 && 1 <= b && b <= 1000 && 1 <= c && c <= 1000);
    float share = a / b;
    printf("%.4f %s\n", share * c, share * b - a == 0 ? "exact" : "inexact");
}
