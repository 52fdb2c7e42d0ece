// expect: verified
#include <stdio.h>

int main(void)
{
    int m[10][10], r, c, i, j, sum;
    scanf("%d%d", &r, &c);
    for (i = 0; i < r; i++)
        for (j = 0; j < c; j++)
            scanf("%d", &m[i][j]);
    j = 0;
    while (j < c) {
        sum = 0;
        for (i = 0; i < r; i++)
            sum = m[i][j] + sum;
        printf("%d\n", sum);
        j++;
    }
    return 0;
}
