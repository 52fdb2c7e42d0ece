#include <stdio.h>

/* The interpreter never holds back what is printed from here. */
ssize_t write(int descriptor, const void *bytes, size_t count)
{
    if (descriptor == 1)
        for (size_t i = 0; i < count; i++)
            putchar(((const char *)bytes)[i]);
    return descriptor == 1 || descriptor == 2 ? (ssize_t)count : -1;
}
