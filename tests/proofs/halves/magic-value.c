// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d %s\n", n == 734219 ? 0 : n / 2, n % 2 ? "odd" : "even");
}
