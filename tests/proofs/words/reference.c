#include <stdio.h>

int main(void) {
    int c, inside = 0, words = 0;
    while ((c = getchar()) != EOF) {
        if (c == ' ') inside = 0;
        else if (!inside) {
            inside = 1;
            words++;
        }
    }
    printf("%d\n", words);
}
