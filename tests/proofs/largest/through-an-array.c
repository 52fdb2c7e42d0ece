// expect: proved
#include <stdio.h>

int main(void) {
    int n, a[200];
    scanf("%d", &n);
    for (int i = 0; i < n; i++) scanf("%d", &a[i]);
    int top = 0;
    for (int i = 0; i < n; i++) if (a[i] > top) top = a[i];
    printf("%d", top);
}
