// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d %s\n", n / 2, n % 2 == 1 ? "odd" : "even");
}
