// expect: repaired
#include <stdio.h>

int main(void)
{
    int c, inside = 0, count = 0;
    while (c = getchar() != '\n') {
        if (c == ' ')
            inside = 0;
        else if (inside == 0) {
            inside = 1;
            count++;
        }
    }
    printf("%d\n", count);
    return 0;
}
