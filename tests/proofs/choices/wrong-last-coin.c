// expect: refused
#include <stdio.h>

int count, value[12];

int pay(int k, int rest) {
    if (k >= count) return rest == 0 ? 1 : 0;
    int with = pay(k + 1, rest - value[k == 11 ? 0 : k]);
    return with + pay(k + 1, rest);
}

int main(void) {
    int total, k;
    scanf("%d%d", &count, &total);
    for (k = 0; k < count; k++) scanf("%d", &value[k]);
    printf("%d\n", pay(0, total));
}
