// expect: proved
#include <stdio.h>
#include <string.h>

int main(void) {
    char w[32];
    scanf("%s", w);
    int n = strlen(w), same = 1;
    for (int i = 0; i < n; i++)
        if (w[i] != w[n - 1 - i]) same = 0;
    puts(same ? "mirror" : "differs");
}
