// expect: refused
#include <stdio.h>

int main(void) {
    int n, x;
    int total = 0;
    scanf("%d", &n);
    while (n-- > 0) {
        scanf("%d", &x);
        total += x;
    }
    printf("%d\n", total);
}
