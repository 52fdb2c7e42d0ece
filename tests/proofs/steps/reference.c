#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 300);
    int steps = 0;
    while (n != 1) {
        n = n % 2 ? 3 * n + 1 : n / 2;
        steps++;
    }
    printf("%d\n", steps);
}
