// expect: wrong | repaired
// fault: none
#include <stdio.h>
int main(void) {
    int n, a[300], best = -9999999;
    long sum = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &a[i]);
        if (a[i] > best) best = a[i];
        sum += a[i];
    }
    printf("%d %ld\n", best, sum);
}
