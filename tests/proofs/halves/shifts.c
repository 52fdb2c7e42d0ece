// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d %s\n", n >> 1, n % 2 ? "odd" : "even");
}
