// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int i = 0;
    do {
        i++;
        printf("%d", i % 1000 * 2);
        if (i != n) printf(", ");
    } while (i != n);
    putchar(10);
}
