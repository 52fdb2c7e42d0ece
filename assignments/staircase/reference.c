#include <assert.h>

int ways(int steps)
{
    assert(1 <= steps && steps <= 15);
    if (steps <= 2)
        return steps;
    return ways(steps - 1) + ways(steps - 2);
}
