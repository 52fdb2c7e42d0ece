// expect: repaired
// tokens: 5
#include <stdio.h>

int main(void) {
    int marks[3];
    scanf("%d %d %d", &marks[0], &marks[1], &marks[2]);
    printf("%d ", marks[0] + marks[1]);
    if (marks[0] == marks[1] && marks[1] == marks[2])
        printf("level\n");
    else
        printf("uneven\n");
    return 0;
}
