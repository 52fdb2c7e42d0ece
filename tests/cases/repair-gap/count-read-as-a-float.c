// expect: repaired
// tokens: 8
#include <math.h>
#include <stdio.h>

int main(void) {
    float n, x, sum = 0;
    int k;
    scanf("%f", &n);
    for (k = 1; k <= n; k++) {
        scanf("%f", &x);
        sum += fabs(x);
    }
    printf("%.3f\n", sum / n);
}
