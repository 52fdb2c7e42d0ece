#include <assert.h>
int count_above(int values[], int length, int limit) {
    assert(length <= 20);
    int count = 0;
    for (int i = 0; i < length; i++)
        if (values[i] > limit) count++;
    return count;
}
