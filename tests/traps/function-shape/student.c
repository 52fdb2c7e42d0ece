// expect: repaired | wrong
// `int *balance, int amount` is taken for an array and its length, so `amount` is only 0 to 100. It fails on
// deposit(&10, -5).
#include <stdio.h>

void deposit(int *balance, int amount)
{
    if (amount != 0)
        *balance += amount;
}
