#include <limits.h>
#include <stdio.h>

static long answer;

/* `highest` stands for the end of the input, so it is not accepted. */
int __cs50_try_whole(long highest)
{
    int c = getchar();
    answer = highest;
    if (c == EOF)
        return 1;
    int is_negative = c == '-';
    if (c == '-' || c == '+')
        c = getchar();
    int fits = '0' <= c && c <= '9';
    /* It counts downwards, as the lowest number has no opposite. */
    long lowered = 0;
    for (; '0' <= c && c <= '9'; c = getchar()) {
        if (lowered < LONG_MIN / 10 || (lowered == LONG_MIN / 10 && c == '9'))
            fits = 0;
        else
            lowered = lowered * 10 - (c - '0');
    }
    fits = fits && (c == '\n' || c == '\r' || c == EOF) && (is_negative ? lowered >= -highest - 1 : lowered > -highest);
    while (c != '\n' && c != EOF)
        c = getchar();
    if (fits)
        answer = is_negative ? lowered : -lowered;
    return fits;
}

long __cs50_whole(void)
{
    return answer;
}
