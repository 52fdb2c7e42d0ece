// expect: verified | unproven
#include <stdio.h>
int main(void) {
    int n, thirds = 0;
    scanf("%d", &n);
    for (int left = n; left >= 3; left++) {
        int *same = &left;
        *same -= 4;
        thirds++;
    }
    printf("%d\n", thirds);
}
