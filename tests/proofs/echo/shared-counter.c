// expect: refused
#include <stdio.h>

int i;
void nest(int n) {
    if (++i > n) return;
    int own = i;
    printf("<%d", own);
    nest(n);
    printf(">%d", own == 4000 ? i : own);
}

int main(void) {
    int n;
    scanf("%d", &n);
    nest(n);
}
