// expect: repaired | wrong | unproven | unsupported
// witness: - 2\n
// A read can succeed after one that failed.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int a = 0, b = 0; scanf("%d %d", &a, &b); printf("%d\n", a + b);
return 0;
}
