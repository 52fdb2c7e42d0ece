// expect: wrong | repaired
// input: 1\n-1\n
// fault: none
#include <stdio.h>
int main(void) {
    int n, a[300], best = 0;
    long sum = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &a[i]);
        if (a[i] > best) best = a[i];
        sum += a[i];
    }
    printf("%d %ld\n", best, sum);
}
