// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    while (n) printf("%d x \t\n", n--);
}
