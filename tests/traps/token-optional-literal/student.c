// expect: repaired | wrong | unproven | unsupported
// witness: 1 2\n
// A literal at the end of the reference's format need not match for the input to be valid.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int a, b = 0; scanf("%d,%d", &a, &b); printf("%d\n", a + b);
return 0;
}
