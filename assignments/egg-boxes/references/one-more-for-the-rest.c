#include <cs50.h>
#include <stdio.h>

int main(void)
{
    int eggs = get_int("Eggs: ");
    while (eggs < 1)
        eggs = get_int("Eggs: ");
    int boxes = eggs / 6;
    if (eggs % 6 != 0)
        boxes++;
    printf("%d\n", boxes);
    return 0;
}
