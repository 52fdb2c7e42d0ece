// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int i = 1;
    while (i < n) printf("%d, ", i++ % 1000 * 2);
    printf("%d\n", n % 1000 * 2);
}
