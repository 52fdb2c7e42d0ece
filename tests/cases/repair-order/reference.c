#include <assert.h>
#include <stdio.h>

int main(void) {
    int n, depth, shallow = 0, is_over = 0;
    scanf("%d", &n);
    assert(1 <= n && n <= 30);
    while (n--) {
        scanf("%d", &depth);
        assert(1 <= depth && depth <= 99);
        is_over = is_over || depth > 50;
        shallow += !is_over;
    }
    printf("%d\n", shallow);
    return 0;
}
