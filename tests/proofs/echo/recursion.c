// expect: proved
#include <stdio.h>

void nest(int i, int n) {
    if (i > n) return;
    printf("<%d", i);
    nest(i + 1, n);
    printf(">%d", i);
}

int main(void) {
    int n;
    scanf("%d", &n);
    nest(1, n);
}
