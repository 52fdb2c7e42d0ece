#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "queue.h"

static int read_ticket(void)
{
    int ticket;
    scanf("%d", &ticket);
    assert(1 <= ticket && ticket <= 99);
    return ticket;
}

int main(void)
{
    struct place *front = NULL, *back = NULL;
    int length;
    scanf("%d", &length);
    assert(0 <= length && length <= 6);
    for (int i = 0; i < length; i++) {
        struct place *last = malloc(sizeof *last);
        last->ticket = read_ticket();
        last->behind = NULL;
        if (back == NULL)
            front = last;
        else
            back->behind = last;
        back = last;
    }
    front = send_away(front, read_ticket());
    while (front != NULL) {
        struct place *served = front;
        printf("%d ", served->ticket);
        front = served->behind;
        free(served);
    }
    printf("end\n");
    return 0;
}
