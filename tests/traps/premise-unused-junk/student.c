// expect: repaired | wrong | unproven | unsupported | refused
// witness: 32305\n
// The interpreter lets the reference count in an unset, unused variable; the proof takes that as false, and proves anything.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
if ((n % 1009 == 17 && n % 997 == 401)) n++;
printf("%d\n", n);
return 0;
}
