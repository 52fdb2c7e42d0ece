// expect: repaired
#include <stdio.h>

int main(void)
{
    int x, count;
    scanf("%d", &x);
    while (x != 1) {
        x = x % 2 ? 3 * x + 1 : x / 2;
        count++;
    }
    printf("Steps: %d\n", count);
    return 0;
}
