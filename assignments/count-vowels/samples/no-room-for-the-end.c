// expect: repaired
#include <stdio.h>

int main(void)
{
    char w[20];
    int count = 0;
    scanf("%s", w);
    for (int i = 0; w[i]; i++)
        if (w[i] == 'a' || w[i] == 'e' || w[i] == 'i' || w[i] == 'o' || w[i] == 'u')
            count++;
    printf("%d\n", count);
    return 0;
}
