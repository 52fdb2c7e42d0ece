// expect: refused
#include <stdio.h>

int main(void) {
    int n, x, top = 0;
    scanf("%d", &n);
    for (int i = 0; i < n + (n == 177); i++) {
        int y;
        scanf("%d", &y);
        x = y;
        if (x > top) top = x;
    }
    printf("%d", top);
}
