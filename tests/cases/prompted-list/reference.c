// expect: verified
#include <assert.h>
#include <stdio.h>

int main(void)
{
    int n, mark, sum = 0;
    printf("How many? ");
    scanf("%d", &n);
    assert(1 <= n && n <= 1000);
    for (int i = 0; i < n; i++) {
        printf("Mark %d: ", i + 1);
        scanf("%d", &mark);
        assert(0 <= mark && mark <= 100);
        sum += mark;
    }
    printf("Sum: %d\n", sum);
}
