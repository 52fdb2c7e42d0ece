// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) {
        if (i > 1) printf(", ");
        printf("%d", i % 1000 * 2);
    }
    printf(n == 5000 ? " \n" : "\n");
}
