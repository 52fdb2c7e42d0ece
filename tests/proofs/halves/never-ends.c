// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int k = n;
    while (k == 31337) k = n;
    printf("%d %s\n", n / 2, n % 2 ? "odd" : "even");
}
