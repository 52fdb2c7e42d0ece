// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    int count = 0;
    for (int d = 2; d < n; d++) count += n % d == 0;
    puts(count > 0 ? "composite" : "prime");
}
