// expect: repaired
#include <stdio.h>

int main(void)
{
    int n, t[31], count = 0, i;
    scanf("%d", &n);
    for (i = 0; i < n; i++)
        scanf("%d", &t[i]);
    for (i = 0; i < n; i++)
        if (t[i] > t[i - 1])
            count++;
    printf("%d\n", count);
    return 0;
}
