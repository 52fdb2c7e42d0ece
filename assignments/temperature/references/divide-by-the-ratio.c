#include <stdio.h>

int main(void)
{
    int fahrenheit;
    scanf("%d", &fahrenheit);
    printf("%.1f C\n", (fahrenheit - 32) / 1.8);
    return 0;
}
