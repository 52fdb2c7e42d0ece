#include <stdio.h>

int main(void)
{
    FILE *file = fopen("rain.txt", "r");
    int rain, sum = 0, days = 0;
    while (fscanf(file, "%d", &rain) != EOF) {
        if (rain > 0) {
            sum += rain;
            days++;
        }
    }
    fclose(file);
    printf("%d mm on %d days\n", sum, days);
    return 0;
}
