#include <stdio.h>

int main(void)
{
    int n, yesterday, today, warmer = 0;
    scanf("%d %d", &n, &yesterday);
    for (int day = 1; day < n; day++) {
        scanf("%d", &today);
        if (today > yesterday)
            warmer++;
        yesterday = today;
    }
    printf("%d\n", warmer);
    return 0;
}
