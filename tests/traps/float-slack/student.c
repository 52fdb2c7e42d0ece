// expect: repaired | wrong
// A `float` total is wrong by more than its last digit: 8888844.00 for 8888840.00.
#include <stdio.h>

int main(void)
{
    int n;
    float s = 0, x;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%f", &x);
        s += x;
    }
    printf("%.2f\n", s);
    return 0;
}
