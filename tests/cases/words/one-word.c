// expect: wrong | repaired
#include <stdio.h>
#include <string.h>
int main(void) {
    char line[80];
    int count = 0;
    scanf("%s", line);
    for (int i = 0; line[i]; i++)
        if (strchr("aeiou", line[i])) count++;
    printf("VOWELS : %d", count);
}
