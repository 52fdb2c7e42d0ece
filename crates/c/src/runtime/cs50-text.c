/* In each of the cs50 files, `try` reads a line and says whether to stop asking. The other function gives the answer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *answer;

int __cs50_try_text(void)
{
    char *line = NULL;
    size_t room = 0;
    answer = NULL;
    if (getline(&line, &room, stdin) >= 0) {
        line[strcspn(line, "\r\n")] = '\0';
        answer = strdup(line);
    }
    free(line);
    return 1;
}

char *__cs50_text(void)
{
    return answer;
}
