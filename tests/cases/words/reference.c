#include <stdio.h>
int main(void) {
    int c, vowels = 0;
    while ((c = getchar()) != EOF && c != '\n')
        if (c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u') vowels++;
    printf("Vowels: %d\n", vowels);
}
