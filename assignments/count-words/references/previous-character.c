#include <stdio.h>

int main(void)
{
    int c, previous = ' ', words = 0;
    while ((c = getchar()) != '\n') {
        if (c != ' ' && previous == ' ')
            words++;
        previous = c;
    }
    printf("%d\n", words);
    return 0;
}
