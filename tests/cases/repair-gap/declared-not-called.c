// expect: repaired
// tokens: 1
#include <math.h>
#include <stdio.h>

void report() {
    int n, k;
    float x, sum = 0;
    scanf("%d", &n);
    for (k = 0; k < n; k++) {
        scanf("%f", &x);
        sum += fabs(x);
    }
    printf("%.2f\n", sum / n);
}

int main(void) {
    void report();
    return 0;
}
