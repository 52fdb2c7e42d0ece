#include <errno.h>
#include <stdio.h>

int main(void)
{
    printf("%d ", !fopen("missing.txt", "r"));
    printf("%d\n", errno == ENOENT);
    FILE *out = fopen("notes.txt", "w");
    fprintf(out, "%d %s\n", 12, "ab");
    FILE *early = fopen("notes.txt", "r");
    printf("%d ", fgetc(early));
    fclose(early);
    fputs("last", out);
    printf("%ld %d ", ftell(out), fgetc(out));
    printf("%d\n", ferror(out));
    fclose(out);

    FILE *in = fopen("./notes.txt", "r");
    char word[8], block[16] = "";
    int number;
    printf("%d ", fscanf(in, "%d %7s", &number, word));
    printf("%d %s %d ", number, word, fputc('x', in));
    ungetc(fgetc(in), in);
    while (fgets(word, 4, in))
        printf("[%s]%d", word, feof(in));
    rewind(in);
    printf(" %zu ", fread(block, 3, 5, in));
    printf("%d %s ", feof(in), block);
    printf("%d ", fseek(in, -20, SEEK_END));
    fseek(in, 50, SEEK_SET);
    printf("%d\n", fgetc(in));

    FILE *both = fopen("data.bin", "w+b");
    short values[] = {1, -2, 300};
    fwrite(values, sizeof *values, 3, both);
    fseek(both, 2, SEEK_CUR);
    fputc('z', both);
    fseek(both, 2, SEEK_SET);
    printf("%zu ", fread(values, 2, 3, both));
    printf("%d %d %d\n", values[0], values[1], values[2]);
    fclose(both);
    both = fopen("data.bin", "a+");
    printf("%d ", fgetc(both));
    fputs("end", both);
    fflush(both);
    printf("%ld ", ftell(both));
    fclose(both);
    printf("%d ", remove("data.bin"));
    printf("%d\n", remove("data.bin"));
}
