// expect: verified
#include <stdio.h>

int main(void)
{
    int last, i = 0;
    scanf("%d", &last);
    while (i < last) {
        i++;
        if (i % 3 == 0) printf("Fizz");
        if (i % 5 == 0) printf("Buzz");
        if (i % 3 != 0 && i % 5 != 0) printf("%d", i);
        putchar('\n');
    }
    return 0;
}
