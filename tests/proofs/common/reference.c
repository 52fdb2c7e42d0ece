#include <assert.h>
#include <stdio.h>

int main(void) {
    int n, wanted, v[40];
    scanf("%d", &n);
    assert(1 <= n && n <= 40);
    for (int i = 0; i < n; i++) {
        scanf("%d", &v[i]);
        assert(i == 0 || v[i - 1] < v[i]);
    }
    scanf("%d", &wanted);
    for (int i = 0; i < n; i++)
        if (v[i] == wanted) {
            printf("at %d\n", i);
            break;
        }
}
