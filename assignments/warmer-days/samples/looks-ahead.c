// expect: verified
#include <stdio.h>

int main(void)
{
    int days, t[100], count = 0, i;
    scanf("%d", &days);
    for (i = 0; i < days; i++)
        scanf("%d", &t[i]);
    for (i = 0; i < days - 1; i++)
        if (t[i] < t[i + 1])
            count++;
    printf("%d\n", count);
    return 0;
}
