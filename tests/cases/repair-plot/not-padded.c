// expect: repaired
// tokens: 1
#include <stdio.h>

int main(void) {
    int side, path;
    scanf("%d %d", &side, &path);
    int area = side * side - path;
    printf("%d\n", area);
    return 0;
}
