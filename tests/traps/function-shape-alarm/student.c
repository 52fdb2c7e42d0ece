// expect: verified
// A right function is called with a pointer to no element, as deposit({}, 0).
#include <stdio.h>

void deposit(int *balance, int amount)
{
    if (amount >= 0)
        *balance += amount;
}
