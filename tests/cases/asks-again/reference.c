// expect: verified
#include <cs50.h>
#include <stdio.h>

int main(void)
{
    int n;
    do {
        n = get_int("Guests: ");
    } while (n < 1 || n > 40);
    if (n == 13) {
        puts("Unlucky.");
        return 1;
    }
    printf("%d tables\n", (n + 5) / 6);
}
