#include <time.h>

time_t time(time_t *now)
{
    time_t always = 1700000000;
    if (now != NULL)
        *now = always;
    return always;
}

double difftime(time_t later, time_t earlier)
{
    return later - earlier;
}

unsigned sleep(unsigned seconds)
{
    return 0;
}

int usleep(unsigned microseconds)
{
    return 0;
}
