// expect: repaired
// tokens: 1
#include <stdio.h>

struct span { int low, high; };

int main(void) {
    struct span s;
    int x;
    scanf("%d %d %d", &s.low, &s.high, &x);
    printf("%d %d\n", s.high - s.low, s.low <= x && x <= s.low);
}
