// expect: repaired | wrong
// witness: 70 1\n
// The bound by running claims all numbers up to 200, and `70 1` fails.
#include <stdio.h>

int main(void)
{
    int y, d;
    scanf("%d %d", &y, &d);
    puts(y * 31536000 > d * 86400 ? "years" : "days");
    return 0;
}
