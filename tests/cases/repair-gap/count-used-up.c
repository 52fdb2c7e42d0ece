// expect: repaired
// tokens: 14
#include <math.h>
#include <stdio.h>

int main(void) {
    int n;
    float x, sum = 0;
    scanf("%d", &n);
    while (n > 0) {
        scanf("%f", &x);
        sum = sum + fabs(x);
        n--;
    }
    printf("%.2f\n", sum / n);
}
