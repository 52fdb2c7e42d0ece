// expect: proved
#include <stdlib.h>
#include <stdio.h>

int n, a[100];

int main(void) {
    int i, j, pairs = 0;
    scanf("%d", &n);
    for (i = 0; i < n; i++) {
        scanf("%d", &a[i]);
    }
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            if (i != j && a[i] == 2 * a[j]) pairs++;
    printf("%d\n", pairs);
    return 0;
}
