#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void rewind(FILE *stream)
{
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

void setbuf(FILE *stream, char *buffer)
{
    setvbuf(stream, buffer, buffer != NULL ? _IOFBF : _IONBF, BUFSIZ);
}

/* Standard error is not kept. */
void perror(const char *text)
{
}

char *strerror(int number)
{
    switch (number) {
    case 0: return "Success";
    case ENOENT: return "No such file or directory";
    case EBADF: return "Bad file descriptor";
    case ENOMEM: return "Cannot allocate memory";
    case EEXIST: return "File exists";
    case EINVAL: return "Invalid argument";
    case EDOM: return "Numerical argument out of domain";
    case ERANGE: return "Numerical result out of range";
    }
    __unmodelled();
}

int vsprintf(char *to, const char *format, va_list items)
{
    return vsnprintf(to, INT_MAX, format, items);
}

int asprintf(char **to, const char *format, ...)
{
    va_list items;
    va_start(items, format);
    *to = malloc(vsnprintf(NULL, 0, format, items) + 1);
    va_start(items, format);
    return vsprintf(*to, format, items);
}
