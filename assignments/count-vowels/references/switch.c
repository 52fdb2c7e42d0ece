#include <stdio.h>
#include <string.h>

int main(void)
{
    char word[21];
    int vowels = 0;
    scanf("%20s", word);
    int length = strlen(word);
    for (int i = 0; i < length; i++) {
        switch (word[i]) {
        case 'a':
        case 'e':
        case 'i':
        case 'o':
        case 'u':
            vowels++;
        }
    }
    printf("%d\n", vowels);
    return 0;
}
