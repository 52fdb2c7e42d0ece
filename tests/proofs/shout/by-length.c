// expect: proved
#include <ctype.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    char text[64];
    fgets(text, sizeof text, stdin);
    int n = strlen(text) - 1;
    for (int i = 0; i < n; i++) putchar(toupper(text[i]));
    puts("!");
}
