// expect: repaired
#include <stdio.h>

int main(void)
{
    int f;
    scanf("%d", &f);
    double c = 5.0 * (f - 32) / 9;
    printf("%d C\n", c);
    return 0;
}
