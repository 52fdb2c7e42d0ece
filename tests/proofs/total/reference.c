#include <assert.h>
#include <stdio.h>

int main(void) {
    int n, x;
    long total = 0;
    scanf("%d", &n);
    assert(1 <= n && n <= 5000);
    for (int i = 0; i < n; i++) {
        scanf("%d", &x);
        total += x;
    }
    printf("%ld\n", total);
}
