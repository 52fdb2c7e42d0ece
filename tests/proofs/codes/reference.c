#include <assert.h>
#include <stdio.h>

void extend(int place, int length, int base, int code[]) {
    if (place >= length) {
        printf("%d\n", code[length - 1]);
        return;
    }
    for (int digit = 0; digit < base; digit++) {
        code[place] = digit;
        extend(place + 1, length, base, code);
    }
}

int main(void) {
    int length, base, code[40];
    scanf("%d%d", &length, &base);
    assert(1 <= length && length <= 40);
    assert(1 <= base && base <= 9000);
    extend(0, length, base, code);
    return 0;
}
