// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    short half = n / 2;
    printf("%d %s\n", half, n % 2 ? "odd" : "even");
}
