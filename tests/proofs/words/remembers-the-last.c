// expect: proved
#include <stdio.h>

int main(void) {
    char last = ' ', c;
    int words = 0;
    while (scanf("%c", &c) == 1) {
        if (last == ' ' && c != ' ') words++;
        last = c;
    }
    printf("%d", words);
}
