#include <assert.h>

int largest(int a[], int n)
{
    assert(1 <= n && n <= 10);
    int best = a[0];
    for (int i = 1; i < n; i++)
        if (a[i] > best)
            best = a[i];
    return best;
}
