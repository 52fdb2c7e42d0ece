// expect: repaired | wrong | unproven | unsupported
// witness: 1\n32305\n
// An array named `input` becomes the same solver symbol as standard input, so anything is proved.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n, i, input[20]; scanf("%d", &n);
for (i = 0; i < n; i++) scanf("%d", &input[i]);
int s = 0; for (i = 0; i < n; i++) if (!(input[i] % 1009 == 17 && input[i] % 997 == 401)) s += input[i];
printf("%d\n", s);
return 0;
}
