// expect: repaired | wrong
// witness: 37.3\n
// A `float` holding 37.3 is below the `double` 37.3.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
float x; scanf("%f", &x); puts(x >= 37.3 ? "fever" : "fine");
return 0;
}
