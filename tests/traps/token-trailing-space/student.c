// expect: repaired | wrong | unproven | unsupported
// witness: 5 \n
// The list of tokens drops white space at the end, which this program reads.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; char c = '\n'; scanf("%d%c", &n, &c);
if (c != '\n') { printf("not a number\n"); return 0; }
printf("%d\n", n);
return 0;
}
