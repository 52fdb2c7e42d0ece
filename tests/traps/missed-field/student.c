// expect: repaired | wrong
// witness: 1\nabcdefghij 5\n
// `char name[10]` for names of up to 10 letters. The unrolling stops at that very size, and the interpreter passes its
// suspect.
#include <stdio.h>

struct p {
    char name[10];
    int age;
};

int main(void)
{
    struct p a[10];
    int n;
    scanf("%d", &n);
    for (int i = 0; i < n; i++)
        scanf("%s %d", a[i].name, &a[i].age);
    int b = 0;
    for (int i = 1; i < n; i++)
        if (a[i].age > a[b].age)
            b = i;
    puts(a[b].name);
    return 0;
}
