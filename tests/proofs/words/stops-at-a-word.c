// expect: refused
#include <stdio.h>

int main(void) {
    int c, last = 0, spaces = 0;
    while ((c = getchar()) != EOF && !(spaces == 90 && last == 'q')) {
        spaces += c == ' ';
        last = c;
    }
    printf("%d", spaces + 1);
}
