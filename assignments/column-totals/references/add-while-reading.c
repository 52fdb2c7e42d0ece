#include <stdio.h>

int main(void)
{
    int rows, columns, value, totals[6] = {0};
    scanf("%d %d", &rows, &columns);
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            scanf("%d", &value);
            totals[column] += value;
        }
    }
    for (int column = 0; column < columns; column++)
        printf("%d\n", totals[column]);
    return 0;
}
