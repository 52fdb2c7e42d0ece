// expect: verified
#include <stdio.h>
int count_above(int *a, int n, int t) {
    int c = 0, i = 0;
    while (i < n) {
        if (t < a[i]) c++;
        i++;
    }
    return c;
}
int main(void) { printf("trying it out\n"); }
