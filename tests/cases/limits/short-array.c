// expect: wrong | repaired
// fault: out-of-range
#include <stdio.h>
int main(void) {
    int n, a[256], best = -100000000;
    long sum = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &a[i]);
        if (a[i] > best) best = a[i];
        sum += a[i];
    }
    printf("%d %ld\n", best, sum);
}
