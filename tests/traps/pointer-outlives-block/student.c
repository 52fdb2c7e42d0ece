// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// A block's variables end with the block.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int g;
int main(void) {
int n; scanf("%d", &n);
int *p; { int a[20]; a[0] = n; p = a; } if ((n % 1009 == 17 && n % 997 == 401)) { int b[20]; b[0] = 1; g = b[0]; } printf("%d\n", *p);
return 0;
}
