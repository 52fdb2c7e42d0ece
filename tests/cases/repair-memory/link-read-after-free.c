// expect: repaired
// fault: use-after-free
// tokens: 14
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
        free(pile);
        pile = pile->under;
    }
}
