// expect: verified
#include <stdio.h>

int main(void)
{
    int previous = ' ', count = 0;
    int now = getchar();
    while (now != '\n' && now != EOF) {
        if (previous == ' ' && now != ' ')
            count++;
        previous = now;
        now = getchar();
    }
    printf("%d\n", count);
    return 0;
}
