// expect: wrong | repaired
#include <stdio.h>

int main(void)
{
    int n, mark, sum = 0;
    printf("Count: ");
    scanf("%d", &n);
    for (int k = 1; k <= n; k++) {
        printf(k == 27 ? "Nearly there " : "Mark: ");
        scanf("%d", &mark);
        sum = sum + mark;
    }
    printf("Sum: %d\n", sum);
}
