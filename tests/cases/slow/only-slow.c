// expect: verified | unproven
#include <stdio.h>
int main(void) {
    int n, thirds = 0;
    scanf("%d", &n);
    for (; n >= 3; n -= 3) thirds++;
    printf("%d\n", thirds);
}
