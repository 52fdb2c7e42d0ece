// expect: unsupported
// witness: 6\n
// `sprintf(s, "%d%s", d, s)` reads what it has just written: gcc prints 1111 for 6.
#include <stdio.h>

int main(void)
{
    int n;
    char s[40] = "";
    scanf("%d", &n);
    while (n) {
        sprintf(s, "%d%s", n % 2, s);
        n /= 2;
    }
    puts(s);
    return 0;
}
