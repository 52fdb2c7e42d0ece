// expect: verified
#include <stdio.h>
#include <stdlib.h>

int faster(const void *one, const void *other)
{
    int a = *(const int *)one, b = *(const int *)other;
    return a - b;
}

int main(void)
{
    int count, times[20];
    scanf("%d", &count);
    for (int i = 0; i < count; i++)
        scanf("%d", &times[i]);
    qsort(times, count, sizeof(int), faster);
    for (int place = 1; place <= count; place++)
        printf("%d. %d\n", place, times[place - 1]);
    return 0;
}
