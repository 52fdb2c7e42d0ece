// expect: repaired
#include <stdio.h>

int main(void)
{
    int f;
    double c;
    scanf("%d", &f);
    c = (f - 32) * 5 / 9;
    printf("%.1f C\n", c);
    return 0;
}
