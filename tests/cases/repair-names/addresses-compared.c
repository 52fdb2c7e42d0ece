// expect: repaired
// tokens: 7
#include <stdio.h>
#include <string.h>

int main(void) {
    char one[9], other[9];
    scanf("%s %s", one, other);
    puts(one == other ? "same" : "different");
}
