#include <string.h>

char *strtok_r(char *text, const char *separators, char **rest)
{
    char *token = text != NULL ? text : *rest;
    token += strspn(token, separators);
    *rest = token + strcspn(token, separators);
    if (*token == '\0')
        return NULL;
    if (**rest != '\0')
        *(*rest)++ = '\0';
    return token;
}

char *strsep(char **rest, const char *separators)
{
    char *token = *rest;
    if (token != NULL) {
        char *end = token + strcspn(token, separators);
        *rest = *end != '\0' ? end + 1 : NULL;
        if (*end != '\0')
            *end = '\0';
    }
    return token;
}
