#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    /* Print n rows of n products. */
    return 0;
}
