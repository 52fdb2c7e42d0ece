#include <limits.h>
#include <stdio.h>

static char answer;

int __cs50_try_character(void)
{
    int first = getchar();
    answer = first == EOF ? CHAR_MAX : first;
    if (first == EOF || first == '\n')
        return first == EOF;
    int c = getchar();
    int fits = first != '\r' && (c == '\n' || c == '\r' || c == EOF);
    while (c != '\n' && c != EOF)
        c = getchar();
    return fits;
}

char __cs50_character(void)
{
    return answer;
}
