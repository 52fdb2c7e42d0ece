#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 3) {
        printf("Usage: share SWEETS CHILDREN\n");
        return 1;
    }
    int sweets = atoi(argv[1]), children = atoi(argv[2]);
    int each = sweets / children;
    printf("%d each, %d left\n", each, sweets - each * children);
    return 0;
}
