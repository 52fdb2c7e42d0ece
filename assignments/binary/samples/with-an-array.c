// expect: verified
#include <stdio.h>

int main(void)
{
    int n, digits[10], count = 0;
    scanf("%d", &n);
    do {
        digits[count++] = n % 2;
        n /= 2;
    } while (n > 0);
    while (count > 0)
        putchar('0' + digits[--count]);
    putchar('\n');
    return 0;
}
