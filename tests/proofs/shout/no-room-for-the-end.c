// expect: refused
#include <stdio.h>

int main(void) {
    char s[40];
    scanf("%s", s);
    for (int i = 0; s[i]; i++) s[i] = s[i] - 32;
    printf("%s!\n", s);
}
