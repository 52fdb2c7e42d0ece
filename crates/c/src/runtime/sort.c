/* These compare the same pairs in the same order as glibc's, so even an inconsistent comparison gives its result. */
#include <stddef.h>
#include <string.h>

void *malloc(size_t size);
void free(void *block);

typedef int (*Comparison)(const void *, const void *);

typedef struct {
    char *items, *spare;
    size_t size;
    Comparison compare;
} Sorting;

/* Only these three touch an item's bytes. The prover, which keeps typed arrays, has its own version of each, and follows
   `merge_sort` as it is written. */
static int order_of(const Sorting *sorting, long left, long right)
{
    return sorting->compare(sorting->items + left * sorting->size, sorting->items + right * sorting->size);
}

static void set_aside(const Sorting *sorting, long item, long place)
{
    memcpy(sorting->spare + place * sorting->size, sorting->items + item * sorting->size, sorting->size);
}

static void put_back(const Sorting *sorting, long item, long count)
{
    memcpy(sorting->items + item * sorting->size, sorting->spare, count * sorting->size);
}

/* The recursion is a stack of ranges. A range that is split has its halves above it, and is merged when they are gone.
   Items from the left are taken by a loop of their own, so that a bounded proof forks at each comparison. */
static void merge_sort(long count, const Sorting *sorting)
{
    long lows[64], highs[64];
    int is_split[64], top = 0;
    lows[0] = 0, highs[0] = count, is_split[0] = 0;
    while (top >= 0) {
        long low = lows[top], high = highs[top], middle = low + (high - low) / 2, left = low, right = middle;
        if (high - low >= 2 && !is_split[top]) {
            is_split[top] = 1;
            lows[top + 1] = middle, highs[top + 1] = high, is_split[top + 1] = 0;
            lows[top + 2] = low, highs[top + 2] = middle, is_split[top + 2] = 0;
            top += 2;
            continue;
        }
        top--;
        if (high - low < 2)
            continue;
        for (;; right++) {
            for (; left < middle; left++) {
                if (right < high)
                    if (order_of(sorting, left, right) > 0)
                        break;
                set_aside(sorting, left, left - low + right - middle);
            }
            if (left >= middle)
                break;
            set_aside(sorting, right, left - low + right - middle);
        }
        put_back(sorting, low, right - low);
    }
}

void qsort(void *items, size_t count, size_t size, Comparison compare)
{
    Sorting sorting = {items, malloc(count * size), size, compare};
    merge_sort(count, &sorting);
    free(sorting.spare);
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
