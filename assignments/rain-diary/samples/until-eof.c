// expect: verified
#include <stdio.h>

int main(void)
{
    FILE *diary = fopen("rain.txt", "r");
    int amount, wet = 0, total = 0;
    while (fscanf(diary, "%d", &amount) != EOF) {
        total += amount;
        if (amount > 0)
            wet++;
    }
    fclose(diary);
    printf("%d mm on %d days\n", total, wet);
    return 0;
}
