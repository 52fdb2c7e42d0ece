// expect: proved
#include <stdlib.h>
#include <stdio.h>

void extend(int place, int length, int base, int code[]) {
    if (place >= length) {
        printf("%d\n", code[length - 1]);
        return;
    }
    for (int digit = 0; digit <= base - 1; ++digit) {
        code[place] = digit;
        extend(place + 1, length, base, code);
    }
}

int main(void) {
    int length, base, code[40];
    scanf("%d%d", &length, &base);
    extend(0, length, base, code);
    return 0;
}
