#include <assert.h>
#include <stdio.h>
int main(void) {
    int count, value, largest;
    long total = 0;
    scanf("%d", &count);
    assert(1 <= count && count <= 300);
    for (int i = 0; i < count; i++) {
        scanf("%d", &value);
        assert(-100000000 <= value && value <= 100000000);
        if (i == 0 || value > largest) largest = value;
        total += value;
    }
    printf("%d %ld\n", largest, total);
}
