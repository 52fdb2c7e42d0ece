// expect: repaired | wrong
// The array is as long as `n` says, so `a[n]` is outside it.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int last(int a[], int n) { a[n] = 0; return a[n - 1]; }
