#include <stdio.h>
#include <unistd.h>

int main(void)
{
    char letters[4];
    printf("held ");
    write(STDOUT_FILENO, letters, read(0, letters, 4));
    fflush(stdout);
    printf("%zd", write(2, "unseen", 6));
    write(1, "now\n", 4);
}
