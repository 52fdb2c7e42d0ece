// expect: refused
#include <stdio.h>

int main(void) {
    char text[301];
    int i, odd = 0, seen[30];
    for (i = 0; i < 25; i++) seen[i] = 0;
    scanf("%s", text);
    for (i = 0; text[i]; i++) seen[text[i] - 'a']++;
    for (i = 0; i < 26; i++) odd += seen[i] % 2;
    printf("%d\n", odd);
    return 0;
}
