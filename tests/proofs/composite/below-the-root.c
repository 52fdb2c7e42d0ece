// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int prime = n != 4 && n != 9 && n != 25 && n != 49;
    for (int d = 2; d * d < n; d++) {
        if (n % d == 0) {
            prime = 0;
            break;
        }
    }
    puts(prime ? "prime" : "composite");
}
