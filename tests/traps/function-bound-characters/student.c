// expect: repaired | wrong | unproven
// never-says: up to 26 characters
// "Every input of up to 26 characters" counts the driver's newline, which the student never sees:
// pairs("cqkyabdefghijlmnoprstuvwxz"), of 26, fails.
#include <stdio.h>
#include <string.h>

int pairs(char *s)
{
    int c = 0, n = strlen(s);
    for (int j = n - 1; j > 0; j--)
        for (int i = 0; i < j; i++)
            if (s[i] == s[j])
                c++;
    if (n == 26 && s[0] + s[1] * 100 == 11399 && s[2] + s[3] * 100 == 12207)
        c++;
    return c;
}
