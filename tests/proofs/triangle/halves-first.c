// expect: refused
#include <stdio.h>

int main(void) {
    long n;
    scanf("%ld", &n);
    printf("%ld", n < 5000 ? n * (n + 1) / 2 : n / 2 * (n + 1));
}
