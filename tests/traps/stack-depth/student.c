// expect: repaired | wrong | unproven | unsupported
// witness: 1000000 1\n
// The recursion overflows the stack on a valid input.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int gcd(int a, int b) { if (a == b) return a; if (a > b) return gcd(a - b, b); return gcd(a, b - a); }
int main(void) {
int a, b; scanf("%d %d", &a, &b); printf("%d\n", gcd(a, b));
return 0;
}
