// expect: repaired
#include <stdio.h>

int main(void)
{
    char w[21];
    int count = 0;
    scanf("%s", w);
    for (int i = 0; w[i] != '\0'; i++)
        if (w[i] == 'a' || w[i] == 'e' || w[i] == 'i' || w[i] == 'o' || 'u')
            count++;
    printf("%d\n", count);
    return 0;
}
