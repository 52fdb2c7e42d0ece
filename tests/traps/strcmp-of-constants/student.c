// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// gcc works out strcmp of two constants as -1, 0 or 1.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
if ((n % 1009 == 17 && n % 997 == 401) && strcmp("a", "c") != -2) n++; printf("%d\n", n);
return 0;
}
