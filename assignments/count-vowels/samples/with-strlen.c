// expect: verified
#include <stdio.h>
#include <string.h>

int main(void)
{
    char text[64];
    int count = 0, length;
    scanf("%s", text);
    length = strlen(text);
    for (int k = 0; k < length; k++) {
        switch (text[k]) {
        case 'a': case 'e': case 'i': case 'o': case 'u':
            count++;
        }
    }
    printf("%d\n", count);
    return 0;
}
