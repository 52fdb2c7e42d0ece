#include <assert.h>
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    assert(2 <= n && n <= 1000000000);
    int found = 0;
    for (int d = 2; d <= n / 2; d++) {
        if (n % d == 0) {
            found = 1;
            break;
        }
    }
    puts(found ? "composite" : "prime");
}
