#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    float x, total = 0;
    scanf("%d", &n);
    assert(1 <= n && n <= 100);
    for (int i = 0; i < n; i++) {
        scanf("%f", &x);
        total += x;
    }
    printf("%.2f\n", total / n);
}
