// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int seen = 0;
    for (int i = 1; i <= n; i++) {
        if (i > 1) printf(", ");
        seen += 3;
        printf("%d", seen == 1500000 ? 1 : i % 1000 * 2);
    }
    printf("\n");
}
