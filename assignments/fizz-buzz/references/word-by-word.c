#include <stdio.h>

int main(void)
{
    int n;
    scanf("%d", &n);
    for (int number = 1; number <= n; number++) {
        if (number % 3 == 0)
            printf("Fizz");
        if (number % 5 == 0)
            printf("Buzz");
        if (number % 3 != 0 && number % 5 != 0)
            printf("%d", number);
        printf("\n");
    }
    return 0;
}
