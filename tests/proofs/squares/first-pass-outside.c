// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    putchar('2');
    for (int left = n - 1; left > 0; left--) printf(", %d", (n - left + 1) % 1000 * 2);
    puts("");
}
