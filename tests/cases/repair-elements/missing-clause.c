// expect: repaired
// tokens: 10
#include <stdio.h>

int main(void) {
    int marks[3];
    scanf("%d %d %d", &marks[0], &marks[1], &marks[2]);
    printf("%d ", marks[0] + marks[1] + marks[2]);
    if (marks[0] == marks[1])
        printf("level\n");
    else
        printf("uneven\n");
    return 0;
}
