// expect: proved
// assumes:
#include <stdio.h>

long rest(int n, long total) {
    int x;
    if (n == 0) return total;
    scanf("%d", &x);
    return rest(n - 1, total + x);
}

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%ld\n", rest(n, 0));
}
