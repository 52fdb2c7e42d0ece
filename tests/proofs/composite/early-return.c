// expect: proved
#include <stdio.h>

int is_prime(int n) {
    int d = 2;
    while (d < n) {
        if (n % d == 0) return 0;
        d++;
    }
    return 1;
}

int main(void) {
    int n;
    scanf("%d", &n);
    puts(is_prime(n) ? "prime" : "composite");
}
