// expect: repaired | wrong
// witness: ABC\n
// `char code[3]` takes three letters and a NUL. The NUL lands in padding, so only the promise "never goes outside an
// array" is broken.
#include <stdio.h>

struct t {
    char code[3];
    int n;
};

int main(void)
{
    struct t a;
    scanf("%s", a.code);
    a.n = 0;
    for (int i = 0; i < 3; i++)
        a.n += a.code[i] - 'A';
    printf("%s %d\n", a.code, a.n);
    return 0;
}
