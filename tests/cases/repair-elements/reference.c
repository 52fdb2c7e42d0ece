#include <assert.h>
#include <stdio.h>

int main(void) {
    int first, second, third;
    scanf("%d %d %d", &first, &second, &third);
    assert(0 <= first && first <= 50 && 0 <= second && second <= 50 && 0 <= third && third <= 50);
    int total = first;
    total += second;
    total += third;
    int is_level = first == second;
    if (second != third) is_level = 0;
    printf("%d %s\n", total, is_level ? "level" : "uneven");
    return 0;
}
