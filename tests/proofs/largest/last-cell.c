// expect: refused
#include <stdio.h>

int main(void) {
    int n, a[199];
    scanf("%d", &n);
    for (int i = 0; i < n; i++) scanf("%d", &a[i]);
    int top = 0;
    for (int i = 0; i < n; i++) if (a[i] > top) top = a[i];
    printf("%d", top);
}
