// expect: repaired
// tokens: 3
#include <stdio.h>

void show(int v[]) { printf("%d %d\n", v[1] - v[0], v[0] <= v[2] && v[2] <= v[1]); }

int main(void) {
    int v[3];
    scanf("%d %d %d", &v[0], &v[1], &v[2]);
    show(v[3]);
}
