// expect: verified
#include <stdio.h>

int main(void)
{
    int points;
    char letter = 'F';
    scanf("%d", &points);
    if (points > 59) letter = 'C';
    if (points > 74) letter = 'B';
    if (points > 89) letter = 'A';
    putchar(letter);
    return 0;
}
