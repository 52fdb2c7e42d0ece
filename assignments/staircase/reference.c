#include <assert.h>

int climb(int steps)
{
    if (steps <= 2)
        return steps;
    return climb(steps - 1) + climb(steps - 2);
}

int ways(int steps)
{
    assert(1 <= steps && steps <= 12);
    return climb(steps);
}
