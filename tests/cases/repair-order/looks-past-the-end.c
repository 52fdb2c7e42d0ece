// expect: repaired
// tokens: 4
// lacks: n + 1
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int n, i, k = 0;
    scanf("%d", &n);
    int *depths = calloc(n, sizeof(int));
    for (i = 0; i < n; i++) scanf("%d", &depths[i]);
    while (depths[k] <= 50 && depths[k] > 0) k++;
    printf("%d\n", k);
    free(depths);
    return 0;
}
