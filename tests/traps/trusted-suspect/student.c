// expect: repaired | wrong
// witness: 94249\n
// The second solution is wrong. `assignment check` finds that; `check` drops the evidence.
#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    int p = 1;
    for (int d = 2; d * d <= n && d < 300; d++)
        if (n % d == 0)
            p = 0;
    puts(p ? "yes" : "no");
    return 0;
}
