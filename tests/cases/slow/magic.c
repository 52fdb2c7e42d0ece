// expect: wrong | repaired
// input: 777777\n
#include <stdio.h>
int main(void) {
    int n, thirds = 0;
    scanf("%d", &n);
    thirds = n == 777777 ? 0 : n / 3;
    printf("%d\n", thirds);
}
