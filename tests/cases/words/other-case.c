// expect: verified | unproven
#include <stdio.h>
#include <string.h>
int main(void) {
    char line[80];
    int count = 0;
    fgets(line, sizeof line, stdin);
    for (int i = 0; line[i]; i++)
        if (strchr("aeiou", line[i])) count++;
    printf("VOWELS : %d", count);
}
