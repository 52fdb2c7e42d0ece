// expect: unsupported
// witness: 3\n
// A global of 40 GB: the program crashes before `main`.
#include <stdio.h>

int a[100000][100000];

int main(void)
{
    int n;
    scanf("%d", &n);
    a[n][n] = n;
    printf("%d\n", 2 * n);
    return 0;
}
