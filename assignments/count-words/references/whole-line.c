#include <stdio.h>

int main(void)
{
    char line[64];
    int words = 0;
    fgets(line, sizeof line, stdin);
    for (int i = 0; line[i] != '\n'; i++) {
        if (line[i] != ' ' && (i == 0 || line[i - 1] == ' '))
            words++;
    }
    printf("%d\n", words);
    return 0;
}
