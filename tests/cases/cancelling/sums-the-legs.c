// expect: repaired
#include <stdio.h>
int main(void) {
    float start, middle, end;
    scanf("%f %f %f", &start, &middle, &end);
    float moved = (middle - start) + (end - 0.1f - middle) + 0.1f;
    puts(moved == 0 ? "back" : "away");
}
