// expect: refused
#include <stdio.h>

void from(int i, int n) {
    if (i > n) return;
    printf(i > 1 ? ", %d" : "%d", i % 1000 * 2);
    from(i + 1, n);
}

int main(void) {
    int n;
    scanf("%d", &n);
    from(1, n);
    printf("\n");
}
