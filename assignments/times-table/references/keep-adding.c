#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    for (int row = 1; row <= n; row++) {
        for (int product = row; product <= row * n; product += row)
            printf("%4d", product);
        printf("\n");
    }
    return 0;
}
