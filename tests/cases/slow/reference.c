#include <assert.h>
#include <stdio.h>
int main(void) {
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 2000000000);
    printf("%d\n", n / 3);
}
