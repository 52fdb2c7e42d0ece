#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(0 <= n && n < 6000000);
    printf("%02d:%02d\n", n / 60, n % 60);
}
