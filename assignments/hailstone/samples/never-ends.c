// expect: repaired
#include <stdio.h>

int main(void)
{
    int x, count = 0;
    scanf("%d", &x);
    while (x > 0) {
        if (x % 2 == 0)
            x = x / 2;
        else
            x = x * 3 + 1;
        count = count + 1;
    }
    printf("Steps: %d\n", count);
    return 0;
}
