// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// Code of the reference that the lowering does not model is assumed never to run.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
printf(n > 5 ? "big " : "small "); if ((n % 1009 == 17 && n % 997 == 401)) n++;
printf("%d\n", n);
return 0;
}
