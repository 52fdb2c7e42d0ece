// expect: unproven
// The sign of an address that is cut down to an `int` changes from run to run, so no input is sure to fail.
#include <stdio.h>
int main(void) {
    int n, mark = &n;
    scanf("%d", &n);
    puts(n == 7 && mark < 0 ? "seven" : "other");
}
