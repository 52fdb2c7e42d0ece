// expect: verified
// gcc never calls the student's faulty `isdigit`, so its build is right.
#include <stdio.h>

int isdigit(int c)
{
    return c > '0' && c <= '9';
}

int main(void)
{
    char s[21];
    scanf("%20s", s);
    int c = 0;
    for (int i = 0; s[i]; i++)
        if (isdigit(s[i]))
            c++;
    printf("%d\n", c);
    return 0;
}