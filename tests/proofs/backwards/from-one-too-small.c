// expect: refused
#include <stdio.h>

int main(void) {
    int n, a[50];
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) scanf("%d", a + i);
    for (; n > 0; n--) printf("%d ", a[n]);
}
