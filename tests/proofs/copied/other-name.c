// expect: refused
#include <stdio.h>

int main(void)
{
    FILE *from = fopen("in.txt", "r");
    if (from == NULL) {
        perror("in.txt");
        return 1;
    }
    FILE *to = fopen("out.text", "w");
    int dropped = 0;
    for (;;) {
        int c = getc(from);
        if (feof(from)) {
            break;
        }
        if (c != ' ') {
            fprintf(to, "%c", c);
        }
        dropped += c == ' ';
    }
    printf("%d\n", dropped);
}
