#include <assert.h>
#include <stdio.h>

int main(void) {
    int size;
    scanf("%d", &size);
    assert(1 <= size && size <= 12);
    for (int row = 1; row <= size; row++) {
        for (int column = 1; column <= size; column++) {
            if (column > 1) putchar(',');
            printf("%d", row * column);
        }
        putchar('\n');
    }
    return 0;
}
