#include <stdio.h>

int main(void)
{
    int n, digits[16], count = 0;
    scanf("%d", &n);
    do {
        digits[count] = n % 2;
        count++;
        n /= 2;
    } while (n > 0);
    for (int i = count - 1; i >= 0; i--)
        printf("%d", digits[i]);
    printf("\n");
    return 0;
}
