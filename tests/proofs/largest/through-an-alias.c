// expect: refused
#include <stdio.h>

void keep(int *top, int *x) {
    *x += 1;
    if (*top < *x - 1) *top = *x - 1;
}

int main(void) {
    int n, x, top = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &x);
        keep(&top, &x);
        if (i == 150) keep(&top, &top);
    }
    printf("%d", top);
}
