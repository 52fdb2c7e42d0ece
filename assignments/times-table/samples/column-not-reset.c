// expect: repaired
#include <stdio.h>

int main(void)
{
    int n, i = 1, j = 1;
    scanf("%d", &n);
    while (i <= n) {
        while (j <= n) {
            printf("%4d", i * j);
            j++;
        }
        printf("\n");
        i++;
    }
    return 0;
}
