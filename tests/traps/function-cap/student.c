// expect: repaired | wrong
// The reference allows 1000 elements and the student's array holds 100; the driver stops at 100, silently.
#include <stdio.h>

void reverse(int a[], int n)
{
    int t[100];
    for (int i = 0; i < n; i++)
        t[i] = a[n - 1 - i];
    for (int i = 0; i < n; i++)
        a[i] = t[i];
}
