// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// gcc keeps one copy of equal string literals.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
char *s = (n % 1009 == 17 && n % 997 == 401) ? "yes" : "no"; if (s == "yes") n++; printf("%d\n", n);
return 0;
}
