// expect: repaired | wrong | unproven | unsupported
// witness: 39\n
// `long double` is run as `double`, and the proof names no assumption.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n); double p = 1; char b[40]; for (int i = 0; i < n; i++) p *= 3; sprintf(b, "%.0f", p); puts(b);
return 0;
}
