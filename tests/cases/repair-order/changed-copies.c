// expect: repaired
// tokens: 8
// lacks: void tally(int count
#include <stdio.h>

void tally(int count, int is_over) {
    if (!is_over) count++;
}

int main(void) {
    int n, depth, shallow = 0, is_over = 0;
    scanf("%d", &n);
    while (n--) {
        scanf("%d", &depth);
        is_over = is_over || depth > 50;
        tally(shallow, is_over);
    }
    printf("%d\n", shallow);
    return 0;
}
