#include <stdio.h>

int main(void)
{
    int score;
    char letter;
    scanf("%d", &score);
    if (score < 60)
        letter = 'F';
    else if (score < 75)
        letter = 'C';
    else if (score < 90)
        letter = 'B';
    else
        letter = 'A';
    printf("%c\n", letter);
    return 0;
}
