#include <assert.h>

int power(int base, int exponent)
{
    assert(-9 <= base && base <= 9);
    assert(0 <= exponent && exponent <= 9);
    if (exponent == 0)
        return 1;
    return base * power(base, exponent - 1);
}
