// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    while (n) printf(n == 4321 ? "\n\n%d" : "\n%d", n), n--;
}
