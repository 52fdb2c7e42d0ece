// expect: repaired
// tokens: 1
#include <stdio.h>

int common(char *a, char *b, int at) {
    if (a[at] == '\0' || a[at] != b[at]) return at;
    return (a, b, at + 1);
}

int main(void) {
    char a[7], b[7];
    scanf("%s %s", a, b);
    printf("%d\n", common(a, b, 0));
    return 0;
}
