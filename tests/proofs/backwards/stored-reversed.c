// expect: proved
#include <stdio.h>

void fill(int a[], int n) {
    for (int i = 1; i <= n; i++) scanf("%d", &a[n - i]);
}

int main(void) {
    int n;
    scanf("%d", &n);
    int a[n];
    fill(a, n);
    for (int i = 0; i < n; i++) printf(" %d", a[i]);
}
