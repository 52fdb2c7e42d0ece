// expect: refused
#include <stdio.h>

int main(void) {
    int n, a[50], x;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &x);
        if (i != 48) a[i] = x;
    }
    while (n--) printf("%d ", a[n]);
}
