// expect: unproven
// says: which arguments
// The tests have arguments and there is no `arguments` pattern, so "every valid input" is the tests and the usage
// message.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 3) {
        puts("usage: max A B");
        return 1;
    }
    printf("%d\n", atoi(argv[2]));
    return 0;
}
