// expect: repaired
#include <stdio.h>

int main(void)
{
    int c, inside = 1, count = 0;
    while ((c = getchar()) != '\n') {
        if (c != ' ' && inside == 0)
            count++;
        inside = c != ' ';
    }
    printf("%d\n", count);
    return 0;
}
