#include <stdio.h>
#include <stdlib.h>

ssize_t getdelim(char **line, size_t *room, int last, FILE *stream)
{
    if (*line == NULL || *room == 0) {
        *room = 120;
        *line = malloc(*room);
    }
    size_t length = 0;
    for (int c; (c = fgetc(stream)) != EOF;) {
        if (length + 2 > *room) {
            *room *= 2;
            *line = realloc(*line, *room);
        }
        (*line)[length++] = c;
        if (c == (unsigned char)last)
            break;
    }
    if (length == 0)
        return -1;
    (*line)[length] = '\0';
    return length;
}

ssize_t getline(char **line, size_t *room, FILE *stream)
{
    return getdelim(line, room, '\n', stream);
}
