#include <stdio.h>
#include <stdlib.h>

int by_time(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

int main(void)
{
    int runners, seconds[6];
    scanf("%d", &runners);
    for (int i = 0; i < runners; i++)
        scanf("%d", &seconds[i]);
    qsort(seconds, runners, sizeof(int), by_time);
    for (int place = 1; place <= runners; place++)
        printf("%d. %d\n", place, seconds[place - 1]);
    return 0;
}
