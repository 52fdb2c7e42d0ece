#include <assert.h>
#include <stdio.h>

int main(void) {
    int a, b;
    scanf("%d %d", &a, &b);
    assert(1 <= a && a <= 1000000000 && 1 <= b && b <= 1000000000);
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    printf("%d\n", a);
}
