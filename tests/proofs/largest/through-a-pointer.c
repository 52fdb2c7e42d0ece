// expect: proved
#include <stdio.h>

void keep(int *top, int x) {
    if (*top < x) *top = x;
}

int main(void) {
    int n, x, top;
    scanf("%d%d", &n, &top);
    while (--n) {
        scanf("%d", &x);
        keep(&top, x);
    }
    printf("%d", top);
}
