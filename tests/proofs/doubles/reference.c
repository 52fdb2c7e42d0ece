#include <assert.h>
#include <stdio.h>

int n, a[100];

int main(void) {
    int i, j, pairs = 0;
    scanf("%d", &n);
    assert(1 <= n && n <= 100);
    for (i = 0; i < n; i++) {
        scanf("%d", &a[i]);
        assert(1 <= a[i] && a[i] <= 1000);
    }
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            if (a[i] == 2 * a[j]) pairs++;
    printf("%d\n", pairs);
    return 0;
}
