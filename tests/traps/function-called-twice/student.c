// expect: repaired | wrong | unproven | unsupported
// The function is right only on its first call.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int digits(int n) { static int c = 0; while (n > 0) { c++; n /= 10; } return c; }
