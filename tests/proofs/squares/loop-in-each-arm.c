// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    printf("2");
    if (n % 2) {
        for (int i = 2; i <= n; i++) printf(", %d", i % 1000 * 2);
    } else {
        for (int i = 1; i < n; i++) printf(", %d", (i + 1) % 1000 * 2);
    }
    printf("\n");
}
