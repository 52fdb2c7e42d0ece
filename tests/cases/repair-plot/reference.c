#include <assert.h>
#include <stdio.h>

int main(void) {
    int side, path;
    scanf("%d %d", &side, &path);
    assert(2 <= side && side <= 30 && 0 <= path && path <= 3);
    printf("%03d\n", side * side - path);
    return 0;
}
