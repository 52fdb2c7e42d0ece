// expect: repaired
// tokens: 5
#include <stdio.h>

int main(void) {
    int n, i, j;
    scanf("%d", &n);
    for (i = 1; i <= n; i++) {
        for (j = 1; j <= n; j++) {
            printf("%d", i * j);
            if (j < n)
                printf(",");
        }
    }
    return 0;
}
