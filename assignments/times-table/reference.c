#include <assert.h>
#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    assert(1 <= n && n <= 12);
    for (int row = 1; row <= n; row++) {
        for (int column = 1; column <= n; column++)
            printf("%4d", row * column);
        printf("\n");
    }
    return 0;
}
