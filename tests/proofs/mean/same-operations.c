// expect: proved
// assumes:
#include <stdio.h>

int main(void) {
    int n;
    float x, total = 0;
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) {
        scanf("%f", &x);
        total = x + total;
    }
    printf("%.2f\n", total / n);
}
