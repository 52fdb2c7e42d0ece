/* These compare the same pairs in the same order as glibc's, so even an inconsistent comparison gives its result. */
#include <stddef.h>
#include <string.h>

void *malloc(size_t size);
void free(void *block);

typedef int (*Comparison)(const void *, const void *);

static void merge_sort(char *items, size_t count, size_t size, Comparison compare, char *spare)
{
    if (count < 2)
        return;
    char *left = items, *middle = items + count / 2 * size, *right = middle, *end = items + count * size, *to = spare;
    merge_sort(left, count / 2, size, compare, spare);
    merge_sort(right, count - count / 2, size, compare, spare);
    for (; left < middle && right < end; to += size) {
        char **taken = compare(left, right) <= 0 ? &left : &right;
        memcpy(to, *taken, size);
        *taken += size;
    }
    memcpy(to, left, middle - left);
    memcpy(items, spare, right - items);
}

void qsort(void *items, size_t count, size_t size, Comparison compare)
{
    char *spare = malloc(count * size);
    merge_sort(items, count, size, compare, spare);
    free(spare);
}

void *bsearch(const void *key, const void *items, size_t count, size_t size, Comparison compare)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        char *item = (char *)items + middle * size;
        int order = compare(key, item);
        if (order == 0)
            return item;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
