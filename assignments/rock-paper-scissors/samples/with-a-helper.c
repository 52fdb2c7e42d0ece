// expect: verified
#include <stdio.h>

char victim(char choice)
{
    switch (choice) {
    case 'r': return 's';
    case 's': return 'p';
    default: return 'r';
    }
}

int main(void)
{
    char a, b;
    scanf(" %c %c", &a, &b);
    if (victim(a) == b)
        puts("First wins");
    else if (victim(b) == a)
        puts("Second wins");
    else
        puts("Draw");
    return 0;
}
