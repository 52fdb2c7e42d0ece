// expect: repaired | wrong
// fault: bad-free
// libcs50 frees every get_string at exit, so this build aborts with a double free. The stand-in cs50.h does not show
// it.
#include <cs50.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    char *who = get_string("Guest: ");
    printf("Welcome, %s\n", who);
    free(who);
    return 0;
}
