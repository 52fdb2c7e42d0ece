#include <errno.h>
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double answer;

int __cs50_try_decimal(long is_float)
{
    char *line = NULL, *end;
    size_t room = 0;
    int fits = 1;
    answer = is_float ? FLT_MAX : DBL_MAX;
    if (getline(&line, &room, stdin) >= 0) {
        line[strcspn(line, "\r\n")] = '\0';
        errno = 0;
        answer = is_float ? strtof(line, &end) : strtod(line, &end);
        fits = end != line && *end == '\0' && errno == 0 && line[strspn(line, "+-.0123456789")] == '\0';
    }
    free(line);
    return fits;
}

double __cs50_decimal(void)
{
    return answer;
}
