// expect: repaired
#include <cs50.h>
#include <stdio.h>

int main(void)
{
    int n;
    do {
        n = get_int("How many are coming? ");
    } while (n <= 0 || n >= 41);
    if (n == 13) {
        puts("Unlucky.");
        return 2;
    }
    printf("%d tables\n", (n + 5) / 6);
}
