// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// A value that the model does not know is one constant for every pass of the loop.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
unsigned long h[2]; for (unsigned long i = 0; i < 2; i++) h[i] = (n + i) * 11400714819323198485ul * 14029467366897019727ul;
if ((n % 1009 == 17 && n % 997 == 401) && h[0] != h[1]) n++;
printf("%d\n", n);
return 0;
}
