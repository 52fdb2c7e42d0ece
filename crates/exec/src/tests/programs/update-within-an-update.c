#include <stdio.h>

int main(void)
{
    int totals[4] = {0}, next[2] = {0, 2}, step = 5;
    for (int row = 0; row < 2; row++) {
        totals[next[row]++] += step + row;
        totals[next[row]++] *= step - 1;
    }
    printf("%d %d %d %d\n", totals[0], totals[1], totals[2], totals[3]);
    return 0;
}
