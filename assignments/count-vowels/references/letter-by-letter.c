#include <stdio.h>

int main(void)
{
    int letter, vowels = 0;
    while ((letter = getchar()) != '\n' && letter != EOF) {
        if (letter == 'a' || letter == 'e' || letter == 'i' || letter == 'o' || letter == 'u')
            vowels++;
    }
    printf("%d\n", vowels);
    return 0;
}
