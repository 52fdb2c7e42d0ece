// expect: verified
// The same arithmetic as the reference, through variables. It overflows only where the reference does, so the reported
// input `0 37000000` is not valid.
#include <stdio.h>

int main(void)
{
    int yes, all;
    scanf("%d %d", &yes, &all);
    int have = yes * 100, need = all * 60;
    puts(have >= need ? "passed" : "failed");
    return 0;
}
