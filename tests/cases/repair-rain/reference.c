#include <assert.h>
#include <stdio.h>

int main(void) {
    int days, rain[40], wettest = 0, total = 0;
    scanf("%d", &days);
    assert(1 <= days && days <= 40);
    for (int i = 0; i < days; i++) {
        scanf("%d", &rain[i]);
        assert(0 <= rain[i] && rain[i] <= 500);
    }
    for (int i = 0; i < days; i++) {
        total += rain[i];
        if (rain[i] > wettest) wettest = rain[i];
    }
    printf("Mean %.1f, most %d\n", (double)total / days, wettest);
    return 0;
}
