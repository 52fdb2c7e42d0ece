#include <stdio.h>

int main(void) {
    char line[31];
    int c, length = 0;
    while ((c = getchar()) != EOF && c != '\n') {
        line[length] = c >= '0' && c <= '9' ? '#' : c;
        length++;
    }
    line[length] = '\0';
    printf("[%s]\n", line);
    return 0;
}
