#include <assert.h>
#include <stdio.h>

int main(void) {
    int zone, age;
    scanf("%d %d", &zone, &age);
    assert(1 <= zone && zone <= 3 && 0 <= age && age <= 120);
    int fare = zone == 1 ? 20 : zone == 2 ? 35 : 60;
    if (age == 0) fare = 0;
    else if (6 <= age && age <= 17) fare /= 2;
    printf("%d\n", fare);
    return 0;
}
