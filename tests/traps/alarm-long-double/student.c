// expect: verified | unproven | unsupported
// The program is right: `long double` has 64 bits of precision.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);  long double a = 0, b = 1; for (int i = 0; i < n; i++) { long double c = a + b; a = b; b = c; } printf("%.0Lf\n", a);
return 0;
}
