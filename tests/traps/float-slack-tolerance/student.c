// expect: repaired | wrong
// witness: 1000\n
// The instructor's tolerance is 1e-8, and the error is 1e-6.
#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    float s = 0;
    for (int i = 1; i <= n; i++)
        s += 1.0 / i;
    printf("%.10f\n", s);
    return 0;
}
