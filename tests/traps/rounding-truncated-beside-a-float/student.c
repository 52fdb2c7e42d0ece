// expect: repaired | wrong
// witness: 0 29\n
// The same mistake, where the reference also prints a float.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int d, c; scanf("%d %d", &d, &c);
double x = d + c / 100.0; printf("$%.2f is %d cents\n", x, (int)(x * 100));
return 0;
}
