// expect: repaired
#include <cs50.h>
#include <stdio.h>

int main(void)
{
    int eggs = get_int("How many eggs? ");
    while (eggs < 1)
        eggs = get_int("How many eggs? ");
    int boxes = eggs / 6;
    if (eggs % 6 > 1)
        boxes++;
    printf("%d\n", boxes);
}
