#include <assert.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    int count;
    float level, total = 0;
    scanf("%d", &count);
    assert(1 <= count && count <= 50);
    for (int i = 0; i < count; i++) {
        scanf("%f", &level);
        assert(-100 <= level && level <= 100);
        total += fabs(level);
    }
    printf("%.2f\n", total / count);
    return 0;
}
