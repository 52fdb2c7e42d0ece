// expect: exhaustive
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int steps = 0;
    for (; n > 1; steps++) {
        if (n % 2) {
            n += (n + 1) / 2;
            steps++;
        } else {
            while (n % 4 == 0) {
                n /= 2;
                steps++;
            }
            n /= 2;
        }
    }
    printf("%d", steps);
}
