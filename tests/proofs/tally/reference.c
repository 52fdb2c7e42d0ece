#include <stdio.h>

int seen[26];

int main(void) {
    char text[301];
    int i, odd = 0;
    scanf("%s", text);
    for (i = 0; text[i]; i++) seen[text[i] - 'a']++;
    for (i = 0; i < 26; i++) odd += seen[i] % 2;
    printf("%d\n", odd);
    return 0;
}
