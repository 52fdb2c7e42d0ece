#include <assert.h>
#include <stdio.h>

int main(void)
{
    int limit, sum = 0;
    scanf("%d", &limit);
    assert(0 <= limit && limit <= 30);
    for (int term = 1; term <= limit; term++)
        sum += term;
    printf("%d\n", sum);
    return 0;
}
