#include <stdio.h>

ssize_t read(int descriptor, void *bytes, size_t count)
{
    size_t length = 0;
    if (descriptor != 0)
        return -1;
    for (int c; length < count && (c = getchar()) != EOF; length++)
        ((char *)bytes)[length] = c;
    return length;
}
