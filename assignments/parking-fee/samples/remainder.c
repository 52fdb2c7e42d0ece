// expect: verified
#include <stdio.h>

int main(void)
{
    int time, hours;
    scanf("%d", &time);
    hours = time / 60;
    if (time % 60 != 0)
        hours++;
    if (time < 31)
        printf("Fee: 0\n");
    else if (hours >= 7)
        printf("Fee: 20\n");
    else
        printf("Fee: %d\n", 3 * hours);
    return 0;
}
