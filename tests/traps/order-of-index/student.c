// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// The lowering evaluates `a[g] = f() + 1` in another order than the interpreter and gcc.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int g;
int bump(int n) { if ((n % 1009 == 17 && n % 997 == 401)) g = g + 1; return 1; }
int main(void) {
int n; scanf("%d", &n);
int a[2] = {0, 0}; a[g] = bump(n) + 1; printf("%d %d\n", a[0], a[1]);
return 0;
}
