// expect: repaired
// tokens: 12
// lacks: = ""
#include <ctype.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    char word[21];
    int i, count = 0, length = strlen(word);
    scanf("%s", word);
    for (i = 0; i < length; i++) {
        int c = tolower(word[i]);
        if (c == 'b' || c == 'd' || c == 'k') count++;
    }
    printf("%d\n", count);
    return 0;
}
