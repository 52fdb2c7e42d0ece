// expect: unsupported
// gcc makes the call on the right of `t[next()] += next()` first, and so prints what the reference prints.
#include <stdio.h>

int next(void)
{
    int x;
    scanf("%d", &x);
    return x;
}

int main(void)
{
    int t[3] = {0};
    t[next()] += next();
    printf("%d %d %d\n", t[0], t[1], t[2]);
    return 0;
}
