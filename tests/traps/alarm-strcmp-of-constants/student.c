// expect: verified | unproven | unsupported
// The program is right as gcc builds it.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n); printf("%d\n", n * strcmp("z", "a"));
return 0;
}
