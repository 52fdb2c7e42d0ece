// expect: repaired
#include <stdio.h>

int main(void)
{
    char a, b;
    scanf("%c %c", &a, &b);
    if (a = b)
        printf("Draw\n");
    else if ((a == 'r' && b == 's') || (a == 'p' && b == 'r') || (a == 's' && b == 'p'))
        printf("First wins\n");
    else
        printf("Second wins\n");
    return 0;
}
