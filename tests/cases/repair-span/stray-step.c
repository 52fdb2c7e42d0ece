// expect: repaired
// lacks: ++;
#include <stdio.h>

int main(void) {
    int a, b, x, unused = 0;
    scanf("%d %d %d", &a, &b, &x);
    x++;
    printf("%d %d\n", b - a, a <= x && x <= b);
}
