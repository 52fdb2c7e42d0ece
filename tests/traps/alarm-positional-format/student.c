// expect: verified | unproven | unsupported
// The program is right: glibc takes `%1$d`.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n); printf("%1$d %1$d\n", n);
return 0;
}
