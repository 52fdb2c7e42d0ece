// expect: repaired | wrong
// The sum needs a wider type at the limits of the input.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <assert.h>
#include <ctype.h>
int main(void) {
int n; scanf("%d", &n);
int s = 0; for (int i = 0; i < n; i++) { int x; scanf("%d", &x); s += x; } printf("%d\n", s);
return 0;
}
