// expect: refused
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    unsigned short i = 0;
    for (int left = n; left > 0; left--) {
        if (left < n) printf(", ");
        printf("%d", ++i % 1000 * 2);
    }
    printf("\n");
}
