// expect: repaired | wrong
// witness: 2000 2\n
// A `const` global lies in read-only memory: writing to it through a pointer crashes.
#include <stdio.h>

const int D[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

void leap(int *d)
{
    d[1] = 29;
}

int main(void)
{
    int y, m;
    scanf("%d %d", &y, &m);
    if (y % 4 == 0)
        leap(D);
    printf("%d\n", D[m - 1]);
    return 0;
}
