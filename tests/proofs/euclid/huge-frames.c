// expect: refused
#include <stdio.h>

int common(int a, int b) {
    char unused[400000];
    return b == 0 ? a : common(b, a % b);
}

int main(void) {
    int a, b;
    scanf("%d %d", &a, &b);
    printf("%d\n", common(a, b));
}
