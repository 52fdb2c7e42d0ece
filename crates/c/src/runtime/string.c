#include <ctype.h>
#include <stdlib.h>
#include <string.h>

size_t strnlen(const char *text, size_t most)
{
    size_t length = 0;
    while (length < most && text[length] != '\0')
        length++;
    return length;
}

char *strndup(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    char *copy = malloc(length + 1);
    for (size_t i = 0; i < length; i++)
        copy[i] = text[i];
    copy[length] = '\0';
    return copy;
}

char *strpbrk(const char *text, const char *wanted)
{
    text += strcspn(text, wanted);
    return *text != '\0' ? (char *)text : NULL;
}

void *memchr(const void *block, int wanted, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (((const char *)block)[i] == (char)wanted)
            return (char *)block + i;
    return NULL;
}

int strncasecmp(const char *left, const char *right, size_t most)
{
    for (size_t i = 0; i < most; i++) {
        int difference = tolower((unsigned char)left[i]) - tolower((unsigned char)right[i]);
        if (difference != 0 || left[i] == '\0')
            return difference;
    }
    return 0;
}

char *stpcpy(char *to, const char *from)
{
    strcpy(to, from);
    return to + strlen(to);
}

void bzero(void *block, size_t count)
{
    memset(block, 0, count);
}

int isascii(int character)
{
    return 0 <= character && character < 128;
}
