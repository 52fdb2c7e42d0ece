// expect: repaired
// tokens: 14
#include <stdio.h>

int main(void) {
    char word[21];
    int i, count = 0;
    scanf("%s", word);
    for (i = 0; word[i]; i++)
        if (word[i] == 'b' || word[i] == 'd' || word[i] == 'B' || word[i] == 'D') count++;
    printf("%d\n", count);
    return 0;
}
