// expect: proved
#include <stdio.h>

int main(void) {
    int spaces = 0;
    for (char c = getchar(); c != EOF; c = getchar()) spaces += c == ' ';
    printf("%d", spaces + 1);
}
