#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 5000);
    for (int i = 1; i <= n; i++) printf("<%d", i);
    for (int i = n; i > 0; i--) printf(">%d", i);
}
