// expect: repaired | wrong
// An array of 1000 for up to 5000 numbers that end in -1.
#include <stdio.h>

int a[1000];

int main(void)
{
    int n = 0, x;
    scanf("%d", &x);
    while (x != -1) {
        a[n++] = x;
        scanf("%d", &x);
    }
    int m = 0;
    for (int i = 0; i < n; i++)
        m += a[i] > a[0];
    printf("%d\n", m);
    return 0;
}
