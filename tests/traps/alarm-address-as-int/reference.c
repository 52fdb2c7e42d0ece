#include <stdio.h>
int main(void) {
    int n;
    scanf("%d", &n);
    puts(n == 7 ? "seven" : "other");
}
