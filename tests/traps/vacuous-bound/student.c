// expect: repaired | wrong
// never-says: proved right on
// "Up to 25 characters" holds one valid input, the usage message. The program rejects every good key.
#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 2) {
        puts("usage");
        return 1;
    }
    puts("repeated");
    return 1;
}
