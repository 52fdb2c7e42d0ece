#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 1000000);
    for (int i = 1; i <= n; i++) {
        if (i > 1) printf(", ");
        printf("%d", i % 1000 * 2);
    }
    printf("\n");
}
