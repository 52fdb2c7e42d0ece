#include <assert.h>

int multiply_out(int base, int exponent)
{
    if (exponent == 0)
        return 1;
    return base * multiply_out(base, exponent - 1);
}

int power(int base, int exponent)
{
    assert(-9 <= base && base <= 9);
    assert(0 <= exponent && exponent <= 9);
    return multiply_out(base, exponent);
}
