// expect: proved
// assumes: no-overflow
#include <stdio.h>

int main(void) {
    int n, x;
    long total = 0;
    scanf("%d", &n);
    while (n-- > 0) {
        scanf("%d", &x);
        total = (total * 4 + x * 4L) / 4;
    }
    printf("%ld\n", total);
}
