// expect: proved
// assumes: real-arithmetic
#include <stdio.h>

int main(void) {
    int n;
    double x, total = 0;
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) {
        scanf("%lf", &x);
        total = x + total;
    }
    printf("%.2f\n", total / n);
}
