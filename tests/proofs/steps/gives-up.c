// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int steps = 0;
    while (n != 1 && steps < 126) {
        n = n % 2 ? 3 * n + 1 : n / 2;
        steps++;
    }
    printf("%d\n", steps);
}
