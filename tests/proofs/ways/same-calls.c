// expect: proved
#include <stdio.h>

int count(int steps) {
    int total = 1;
    if (steps > 1) {
        total = count(steps - 1);
        total = (total + count(steps - 2)) % 1000;
    }
    return total;
}

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d", count(n % 11));
}
