// expect: repaired
#include <stdio.h>

int main(void)
{
    int m = 0, cost = 0;
    scanf("%d", m);
    if (m > 30)
        cost = 3 * ((m + 59) / 60);
    if (cost > 20)
        cost = 20;
    printf("Fee: %d\n", cost);
    return 0;
}
