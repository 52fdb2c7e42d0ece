// expect: repaired
#include <stdio.h>

int main(void)
{
    char a, b;
    scanf("%c%c", &a, &b);
    if (a == b)
        printf("Draw\n");
    else if ((a == 's' && b == 'r') || (a == 'r' && b == 'p') || (a == 'p' && b == 's'))
        printf("Second wins\n");
    else
        printf("First wins\n");
    return 0;
}
