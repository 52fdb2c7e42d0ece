// expect: repaired
// tokens: 1
#include <math.h>
#include <stdio.h>

int main(void) {
    int n, k;
    float x, sum = 0;
    scanf("%d", &n);
    for (k = 0; k < n; k++) {
        scanf("%f", &x);
        sum += abs(x);
    }
    printf("%.2f\n", sum / n);
}
