// expect: repaired | wrong
// witness: 29 100\n
// 0.29 * 100 is just under 29, and the reference is exact.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int a, b; scanf("%d %d", &a, &b);
printf("%d\n", (int)((double)a / b * 100));
return 0;
}
