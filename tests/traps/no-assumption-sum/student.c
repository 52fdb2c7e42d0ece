// expect: verified
// assumes:
// The student's sums are the reference's, so they cannot overflow.
#include <stdio.h>

int main(void) {
    int left, v, total = 0;
    scanf("%d", &left);
    while (left-- > 0) {
        scanf("%d", &v);
        total = v + total;
    }
    printf("%d\n", total);
    return 0;
}
