// expect: repaired
// tokens: 1
#include <stdio.h>

int above(int x, int edge) { return x >= edge; }

int inside(int x, int low, int high) {
    if (above(x, low)) above(high, x);
    return 0;
}

int main(void) {
    int a, b, x;
    scanf("%d %d %d", &a, &b, &x);
    printf("%d %d\n", b - a, inside(x, a, b));
}
