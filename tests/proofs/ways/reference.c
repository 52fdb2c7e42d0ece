#include <assert.h>
#include <stdio.h>

int ways(int n) {
    if (n < 2) return 1;
    return (ways(n - 1) + ways(n - 2)) % 1000;
}

int main(void) {
    int n;
    scanf("%d", &n);
    assert(0 <= n && n <= 1000000);
    printf("%d\n", ways(n % 11));
}
