#include <assert.h>
#include <stdio.h>

int main(void) {
    int n, a[50];
    scanf("%d", &n);
    assert(1 <= n && n <= 50);
    for (int i = 0; i < n; i++) scanf("%d", &a[i]);
    for (int i = n - 1; i >= 0; i--) printf("%d ", a[i]);
}
