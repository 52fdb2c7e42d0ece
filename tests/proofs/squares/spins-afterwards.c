// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) {
        if (i > 1) printf(", ");
        printf("%d", i % 1000 * 2);
    }
    printf("\n");
    for (int k = n; k != 0; k -= n == 999999 ? 2 : 1) {
    }
}
