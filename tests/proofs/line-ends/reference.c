#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 100000);
    for (int i = n; i > 0; i--) printf("%d x\n", i);
}
