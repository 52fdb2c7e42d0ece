// expect: repaired
// fault: leak
// tokens: 5
#include <stdio.h>
#include <stdlib.h>

struct plate {
    int size;
    struct plate *under;
};

int main(void) {
    struct plate *pile = NULL;
    int count;
    scanf("%d", &count);
    while (count-- > 0) {
        struct plate *added = malloc(sizeof *added);
        scanf("%d", &added->size);
        added->under = pile;
        pile = added;
    }
    while (pile != NULL) {
        printf("%d\n", pile->size);
        struct plate *rest = pile->under;
        pile = rest;
    }
}
