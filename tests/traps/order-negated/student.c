// expect: unsupported
// witness: 9 2\n
// says: C leaves open the order
// gcc turns `-pop() + pop()` round, and calls the right one first.
#include <stdio.h>

int st[10], top;

int pop(void)
{
    return st[--top];
}

void push(int x)
{
    st[top++] = x;
}

int main(void)
{
    int a, b;
    scanf("%d %d", &a, &b);
    push(a);
    push(b);
    push(-pop() + pop());
    printf("%d\n", pop());
    return 0;
}
