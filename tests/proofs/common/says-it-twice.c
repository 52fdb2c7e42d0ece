// expect: refused
#include <stdio.h>

int main(void) {
    int n, x, a[40], k;
    scanf("%d", &n);
    for (k = 0; k < n; k++) scanf("%d", &a[k]);
    scanf("%d", &x);
    for (k = 0; k < n; k++)
        if (a[k] == x || (k > 20 && a[k - 1] == x)) printf("at %d\n", k);
}
