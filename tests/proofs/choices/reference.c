#include <assert.h>
#include <stdio.h>

int n, coin[12];

int ways(int from, int left) {
    if (from == n) return left == 0;
    return ways(from + 1, left - coin[from]) + ways(from + 1, left);
}

int main(void) {
    int price;
    scanf("%d %d", &n, &price);
    assert(1 <= n && n <= 12 && 0 <= price && price <= 100);
    for (int i = 0; i < n; i++) {
        scanf("%d", &coin[i]);
        assert(1 <= coin[i] && coin[i] <= 50);
    }
    printf("%d\n", ways(0, price));
}
