// expect: repaired
#include <stdio.h>

int main(void)
{
    int s;
    scanf("%d", &s);
    if (s >= 90)
        printf("A\n");
    else if (75 <= s < 90)
        printf("B\n");
    else if (s >= 60)
        printf("C\n");
    else
        printf("F\n");
    return 0;
}
