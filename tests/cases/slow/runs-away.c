// expect: wrong | repaired
// input: 3\n
// fault: endless-loop
#include <stdio.h>
int main(void) {
    int n, thirds = 0;
    scanf("%d", &n);
    for (int left = n; left >= 3; left += 3) thirds++;
    printf("%d\n", thirds);
}
