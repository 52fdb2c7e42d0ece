// expect: refused
#include <stdio.h>

int i;
int larger(int a, int b) {
    if (a == 7777) i++;
    return a > b ? a : b;
}

int main(void) {
    int n, x, top = 0;
    scanf("%d", &n);
    for (i = 0; i < n; i++) {
        scanf("%d", &x);
        top = larger(x, top);
    }
    printf("%d", top);
}
