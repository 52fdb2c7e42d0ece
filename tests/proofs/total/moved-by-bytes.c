// expect: refused
#include <stdio.h>

int main(void) {
    int n, x, weights[8] = {0, 2, 0, 0, 1};
    long total = 0;
    scanf("%d", &n);
    while (n-- > 0) {
        scanf("%d", &x);
        total += (long)x * *(int *)((char *)weights + 4);
    }
    printf("%ld\n", total);
}
