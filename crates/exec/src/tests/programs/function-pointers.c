#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int (*Binary)(int, int);
typedef int Order(const void *, const void *);
typedef struct { const char *name; Binary apply; } Operator;
typedef struct { int key, place; char bulk[40]; } Item;

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static const Operator operators[] = {{"+", add}, {"-", &subtract}};
static Binary pick(int which) { return which ? add : subtract; }
static int (*picked(int which))(int, int) { return operators[which].apply; }
static Item item(int key) { return (Item){.key = key}; }
static int count(const char *text, int test(int)) { return *text ? !!test(*text) + count(text + 1, test) : 0; }

static int by_key(const void *left, const void *right)
{
    printf("%d:%d ", ((const Item *)left)->place, ((const Item *)right)->place);
    return ((const Item *)left)->key - ((const Item *)right)->key;
}

static long wide(int *left, int *right) { return *left - *right; }
static int inconsistent(const void *left, const void *right) { return *(int *)left > *(int *)right + 1; }

int main(void)
{
    Binary table[2] = {add}, *first = table;
    table[1] = pick(0);
    printf("%d %d %d %d %d\n", table[0](1, 2), (*table[1])(1, 2), (**first)(3, 4), pick(1)(5, 6), picked(1)(5, 6));
    printf("%s %d %d %d\n", operators[1].name, (operators + 1)->apply(9, 1), table[0] == add, !table[1]);
    Item (*make)(int) = item;
    printf("%d %d %d\n", make(3).key + make(4).key, count("a1b22", isdigit), count("aB", isupper));
    void (*release)(void *) = free;
    release(malloc(1));

    Item items[7];
    for (int i = 0; i < 7; i++)
        items[i] = (Item){i * 5 % 3, i};
    Order *order = by_key;
    qsort(items, 7, sizeof(Item), order);
    Item key = {1, 9};
    printf("\n%d %d\n", ((Item *)bsearch(&key, items, 7, sizeof key, by_key))->place, items[6].place);

    int numbers[] = {5, 1, 4, 2, 3, 9, 0, 7, 8};
    qsort(numbers, 9, sizeof *numbers, inconsistent);
    for (int i = 0; i < 9; i++)
        printf("%d", numbers[i]);
    qsort(numbers, 9, sizeof *numbers, (int (*)(const void *, const void *))wide);
    char words[3][5] = {"pear", "fig", "date"};
    qsort(words, 3, sizeof words[0], (Order *)strcmp);
    qsort(NULL, 0, 1, inconsistent);
    printf(" %d %s\n", numbers[8], words[0]);
}
