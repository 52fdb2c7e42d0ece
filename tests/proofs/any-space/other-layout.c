// expect: proved
#include <stdio.h>

int main(void) {
    int n;
    scanf("%d", &n);
    while (n) printf("  ROW%d : ", n--);
}
