// expect: repaired | wrong
// witness: 4 428579\n
// `%4.2f` is taken for `%.2f`, but pads `inf`.
#include <stdio.h>

int main(void)
{
    int a, b;
    scanf("%d %d", &a, &b);
    printf("r=%4.2f\n", 1.0 * a / (b * 7 - a * 13 - 3000001));
    return 0;
}
