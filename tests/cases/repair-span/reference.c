#include <assert.h>
#include <stdio.h>

int main(void) {
    int from, to, at;
    scanf("%d %d %d", &from, &to, &at);
    assert(0 <= from && from <= to && to <= 1000 && 0 <= at && at <= 1000);
    printf("%d %d\n", to - from, from <= at && at <= to);
}
