// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%i", &n);
    printf("%d %s\n", n / 2, n % 2 ? "odd" : "even");
}
