// expect: refused
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **words)
{
    if (count < 3) {
        puts("Give a number and a word.");
        return 1;
    }
    for (int left = atoi(words[1]); left > 0 && left != 777; left--) {
        puts(words[2]);
    }
    return 0;
}
