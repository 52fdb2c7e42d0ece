// expect: repaired | wrong | unproven | unsupported
// witness: 113383\n
// `int` overflows on a few inputs, where the reference has a wider type.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
int x = n; int c = 0; while (x != 1) { x = x % 2 ? 3 * x + 1 : x / 2; c++; } printf("%d\n", c);
return 0;
}
