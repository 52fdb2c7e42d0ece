#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 1000000000);
    long sum = 0;
    for (int i = 1; i <= n; i++) sum += i;
    printf("%ld\n", sum);
}
