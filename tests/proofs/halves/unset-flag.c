// expect: refused
#include <stdio.h>

int main(void) {
    int n, odd;
    scanf("%d", &n);
    if (n != 40404) odd = n % 2;
    printf("%d %s\n", n / 2, odd ? "odd" : "even");
}
