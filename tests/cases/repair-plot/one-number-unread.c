// expect: repaired
#include <stdio.h>

int main(void) {
    int side, path;
    scanf("%d", &side);
    printf("%03d\n", side * side - path);
    return 0;
}
