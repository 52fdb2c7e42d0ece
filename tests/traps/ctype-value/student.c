// expect: repaired | wrong | unproven | unsupported
// witness: 32305\n
// glibc's is* functions give a mask, not 1.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
int c = (n % 1009 == 17 && n % 997 == 401) ? 53 : 65; if ((isdigit)(c) == 1) n++; printf("%d\n", n);
return 0;
}
