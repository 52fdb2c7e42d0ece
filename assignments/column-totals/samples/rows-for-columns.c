// expect: repaired
#include <stdio.h>

int main(void)
{
    int m[6][6], r, c, i, j, sum;
    scanf("%d %d", &r, &c);
    for (i = 0; i < r; i++)
        for (j = 0; j < c; j++)
            scanf("%d", &m[i][j]);
    for (j = 0; j < r; j++) {
        sum = 0;
        for (i = 0; i < r; i++)
            sum += m[i][j];
        printf("%d\n", sum);
    }
    return 0;
}
