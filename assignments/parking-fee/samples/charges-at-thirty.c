// expect: repaired
#include <stdio.h>

int main(void)
{
    int m, cost;
    scanf("%d", &m);
    cost = 3 * ((m + 59) / 60);
    if (m < 30)
        cost = 0;
    if (cost > 20)
        cost = 20;
    printf("Fee: %d\n", cost);
    return 0;
}
