// expect: repaired
#include <stdio.h>

int lawn(int side, int path) {
    printf("%d", side * side - path);
    return 0;
}

int main(void) {
    int side, path;
    scanf("%d %d", &side, &path);
    printf("%03d\n", lawn(side, path));
    return 0;
}
