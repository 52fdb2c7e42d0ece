// expect: verified
#include <stdio.h>

int main(void)
{
    int f;
    scanf("%d", &f);
    printf("%.1lf C\n", (5 * f - 160) / 9.0);
    return 0;
}
