// expect: repaired | wrong
// witness: 70 1\n
// `y * 31536000 > d * 86400` overflows in gcc; the interpreter computes both products exactly, so running every input
// finds nothing.
#include <stdio.h>

int main(void)
{
    int y, d;
    scanf("%d %d", &y, &d);
    puts(y * 31536000 > d * 86400 ? "years" : "days");
    return 0;
}
