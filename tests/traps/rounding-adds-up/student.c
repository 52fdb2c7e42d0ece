// expect: repaired | wrong | unproven | unsupported
// witness: 10000000\n
// Summed in `float`, the answer is wrong in its second digit.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
float s = 0; for (int i = 1; i <= n; i++) s += 1.0 / i; printf("%.4f\n", s);
return 0;
}
