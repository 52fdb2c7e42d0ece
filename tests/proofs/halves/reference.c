#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(-1000000 <= n && n <= 1000000);
    printf("%d %s\n", n / 2, n % 2 != 0 ? "odd" : "even");
}
