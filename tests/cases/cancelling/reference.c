#include <assert.h>
#include <stdio.h>
int main(void) {
    float start, middle, end;
    scanf("%f %f %f", &start, &middle, &end);
    assert(0 <= start && start <= 1000 && 0 <= middle && middle <= 1000 && 0 <= end && end <= 1000);
    puts(start == end ? "back" : "away");
}
