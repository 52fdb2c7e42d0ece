// expect: wrong | repaired
// fault: endless-loop
#include <stdio.h>
int main(void) {
    int n, thirds = 0;
    scanf("%d", &n);
    while (n >= 3) thirds = n / 3;
    printf("%d\n", thirds);
}
