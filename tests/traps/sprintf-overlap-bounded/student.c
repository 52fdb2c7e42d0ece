// expect: unsupported
// witness: 6\n
// The bound by running claims all numbers up to 50,000, and 6 fails.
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
