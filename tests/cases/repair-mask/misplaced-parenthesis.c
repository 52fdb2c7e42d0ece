// expect: repaired
// tokens: 2
#include <stdio.h>
#define ROOM 31

int main(void) {
    char text[ROOM];
    int ch, at = 0;
    while ((ch = getchar() != '\n') && ch != EOF) {
        if (ch >= '0' && ch <= '9')
            ch = '#';
        text[at] = ch;
        at++;
    }
    text[at] = '\0';
    printf("[%s]\n", text);
    return 0;
}
