#include <assert.h>
#include <stdio.h>

int main(void) {
    int n, best = 0;
    scanf("%d", &n);
    assert(1 <= n && n <= 200);
    for (int i = 0; i < n; i++) {
        int x;
        scanf("%d", &x);
        assert(0 <= x && x <= 9999);
        if (x > best) best = x;
    }
    printf("%d\n", best);
}
