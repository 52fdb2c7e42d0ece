// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int s = n % 60;
    if (n < 600) putchar('0');
    printf("%d:%c%c\n", n / 60, '0' + s / 10, '0' + s % 10);
}
