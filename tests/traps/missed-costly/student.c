// expect: repaired | wrong
// An array of 5000 for 10000 numbers. The reference is quadratic, so the limit is never tried, though the student
// faults while reading.
#include <stdio.h>

int a[5000];

int main(void)
{
    int n;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        scanf("%d", &a[i]);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j + 1 < n - i; j++)
            if (a[j] > a[j + 1]) {
                int t = a[j];
                a[j] = a[j + 1];
                a[j + 1] = t;
            }
    for (int i = 0; i < n; i++)
        printf("%d ", a[i]);
    return 0;
}
