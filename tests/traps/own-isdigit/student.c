// expect: repaired | wrong
// witness: 0\n
// gcc works `isdigit` out itself, and never calls the student's.
#include <stdio.h>

int isdigit(int c)
{
    return c >= '1' && c <= '9';
}

int main(void)
{
    char c;
    scanf("%c", &c);
    puts(isdigit(c) ? "yes" : "no");
    return 0;
}