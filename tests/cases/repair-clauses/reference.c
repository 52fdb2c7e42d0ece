#include <ctype.h>
#include <stdio.h>

int main(void) {
    int c, tall = 0;
    while ((c = getchar()) != '\n') {
        switch (tolower(c)) {
        case 'b':
        case 'd':
        case 'k':
            tall++;
        }
    }
    printf("%d\n", tall);
    return 0;
}
