// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    long sum = 0;
    for (int i = n; i >= 1; i--) sum += i;
    printf("%ld\n", sum);
}
