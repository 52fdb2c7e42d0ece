#include <stdio.h>

int main(void)
{
    int score;
    scanf("%d", &score);
    /* Print the letter. */
    return 0;
}
