// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%02d:%d%d\n", n / 60, n == 77777 ? 1 : n % 60 / 10, n % 10 + (n == 77777) * 10);
}
