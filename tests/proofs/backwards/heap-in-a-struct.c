// expect: proved
#include <stdio.h>
#include <stdlib.h>

struct list {
    int size;
    int *items;
};
int main(void) {
    struct list l;
    scanf("%d", &l.size);
    l.items = malloc(l.size * sizeof(int));
    for (int i = 0; i < l.size; i++) scanf("%d", &l.items[i]);
    while (l.size--) printf("%d ", l.items[l.size]);
    free(l.items);
}
