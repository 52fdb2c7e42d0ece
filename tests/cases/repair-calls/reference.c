#include <stdio.h>

int main(void) {
    char one[7], other[7];
    int shared = 0;
    scanf("%s %s", one, other);
    while (one[shared] && one[shared] == other[shared]) shared++;
    printf("%d\n", shared);
    return 0;
}
