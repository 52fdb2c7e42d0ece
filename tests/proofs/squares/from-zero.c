// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) printf("%d%s", (i + 1) % 1000 * 2, i == n - 1 ? "\n" : ", ");
}
