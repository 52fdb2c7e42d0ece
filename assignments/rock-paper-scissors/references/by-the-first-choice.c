#include <stdio.h>

int main(void)
{
    char first, second, beaten;
    scanf("%c %c", &first, &second);
    if (first == 'r')
        beaten = 's';
    else if (first == 's')
        beaten = 'p';
    else
        beaten = 'r';
    if (second == first)
        printf("Draw\n");
    else if (second == beaten)
        printf("First wins\n");
    else
        printf("Second wins\n");
    return 0;
}
