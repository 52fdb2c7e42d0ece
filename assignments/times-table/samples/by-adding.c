// expect: verified
#include <stdio.h>

int main(void)
{
    int size;
    scanf("%d", &size);
    for (int step = 1; step <= size; step++) {
        for (int product = step; product <= step * size; product += step)
            printf("%4d", product);
        puts("");
    }
    return 0;
}
