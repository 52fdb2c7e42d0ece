#include <stdio.h>

int main(void)
{
    int minutes, fee = 0;
    scanf("%d", &minutes);
    int hours = minutes / 60;
    if (minutes % 60 != 0)
        hours++;
    if (minutes > 30)
        fee = hours * 3;
    if (fee > 20)
        fee = 20;
    printf("Fee: %d\n", fee);
    return 0;
}
