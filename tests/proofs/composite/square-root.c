// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int prime = 1;
    for (int d = 2; d * d <= n; d++) {
        if (n % d == 0) {
            prime = 0;
            break;
        }
    }
    puts(prime ? "prime" : "composite");
}
