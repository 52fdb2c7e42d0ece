// expect: repaired | wrong
// witness: 3 7\n
// The reference's early return leaks, which drops those inputs, though a leak is not undefined.
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    int n, k;
    scanf("%d %d", &n, &k);
    int *a = malloc(n * sizeof(int));
    for (int i = 0; i < n; i++)
        a[i] = i * i;
    printf("%d\n", a[k]);
    free(a);
    return 0;
}
