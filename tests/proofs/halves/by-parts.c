// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d ", (n - n % 2) / 2);
    if (n & 1) {
        putchar(111);
        printf("dd");
    } else printf("%s%c", "eve", 'n');
}
