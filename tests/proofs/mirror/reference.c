#include <stdio.h>
#include <string.h>

int main(void) {
    char word[32];
    scanf("%s", word);
    int left = 0, right = strlen(word) - 1;
    while (left < right && word[left] == word[right]) left++, right--;
    puts(left < right ? "differs" : "mirror");
}
