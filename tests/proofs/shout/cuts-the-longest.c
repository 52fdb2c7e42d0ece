// expect: refused
#include <stdio.h>

int main(void) {
    char s[41];
    scanf("%39s", s);
    for (int i = 0; s[i]; i++) s[i] = s[i] - 32;
    printf("%s!\n", s);
}
