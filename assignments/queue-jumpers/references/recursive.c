#include <stdlib.h>

#include "queue.h"

struct place *send_away(struct place *front, int ticket)
{
    if (front == NULL)
        return NULL;
    struct place *rest = send_away(front->behind, ticket);
    if (front->ticket == ticket) {
        free(front);
        return rest;
    }
    front->behind = rest;
    return front;
}
