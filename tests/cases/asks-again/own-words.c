// expect: verified
#include <cs50.h>
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    int n;
    do {
        n = get_int("How many are coming? ");
    } while (n <= 0 || n >= 41);
    if (n == 13) {
        printf("Not %d, please", n);
        exit(257);
    }
    printf("%d tables\n", (n + 5) / 6);
}
