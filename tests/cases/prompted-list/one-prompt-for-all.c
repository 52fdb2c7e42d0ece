// expect: verified
#include <stdio.h>

int main(void)
{
    int n, mark, sum = 0;
    printf("Welcome.\nCount\n");
    scanf("%d", &n);
    puts("Type the marks:");
    for (int k = 1; k <= n; k++) {
        scanf("%d", &mark);
        sum = sum + mark;
    }
    printf("Sum: %d\n", sum);
}
