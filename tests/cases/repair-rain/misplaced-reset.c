// expect: repaired
// tokens: 4
#include <stdio.h>

int main(void) {
    int n, d, mm[40];
    int sum = 0, top = 0;
    scanf("%d", &n);
    for (d = 0; d < n; d++)
        scanf("%d", &mm[d]);
    for (d = 0; d < n; d++) {
        sum = 0;
        sum = sum + mm[d];
        if (mm[d] > top)
            top = mm[d];
    }
    printf("Mean %.1f, most %d\n", (double)sum / n, top);
    return 0;
}
