// expect: verified
// assumes:
// Both do the same operations at the same precision.
#include <stdio.h>

int main(void) {
    double t;
    scanf("%lf", &t);
    double scaled = 1.8 * t;
    printf("%.2f\n", 32 + scaled);
    return 0;
}
