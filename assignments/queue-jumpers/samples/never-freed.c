// expect: repaired
#include <stdlib.h>

#include "queue.h"

struct place *send_away(struct place *front, int ticket)
{
    if (front == NULL)
        return NULL;
    front->behind = send_away(front->behind, ticket);
    if (front->ticket != ticket)
        return front;
    struct place *rest = front->behind;
    return rest;
}
