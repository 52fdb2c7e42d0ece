// expect: verified
#include <stdio.h>

int main(void)
{
    int x, count = 0;
    scanf("%d", &x);
    while (x > 1) {
        /* After an odd number always comes an even one. */
        if (x % 2 == 1) {
            x = 3 * x + 1;
            count++;
        }
        x /= 2;
        count++;
    }
    printf("Steps: %d\n", count);
    return 0;
}
