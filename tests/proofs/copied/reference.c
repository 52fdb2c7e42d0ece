#include <stdio.h>

int main(void)
{
    FILE *in = fopen("in.txt", "r"), *out = fopen("out.txt", "w");
    int c, spaces = 0;
    while ((c = fgetc(in)) != EOF) {
        if (c == ' ') {
            spaces++;
        } else {
            fputc(c, out);
        }
    }
    fclose(in);
    fclose(out);
    printf("%d\n", spaces);
}
