#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>

static jmp_buf escape;

static double total(const char *kinds, va_list items)
{
    double sum = 0;
    for (; *kinds; kinds++)
        sum += *kinds == 'i' ? va_arg(items, int) : *kinds == 'd' ? va_arg(items, double) : *va_arg(items, char *);
    return sum;
}

static double twice(const char *kinds, ...)
{
    va_list items, again;
    va_start(items, kinds);
    va_copy(again, items);
    double sum = total(kinds, items) + total(kinds, again);
    va_end(items);
    return sum;
}

__attribute__((format(printf, 1, 2))) static void say(const char *format, ...)
{
    va_list items;
    char text[8];
    va_start(items, format);
    vprintf(format, items);
    va_start(items, format);
    int length = vsnprintf(text, sizeof text, format, items);
    printf("[%s] %d\n", text, length);
}

static noreturn void fail(int depth)
{
    int local[3] = {depth};
    if (depth < 3)
        fail(local[0] + 1);
    longjmp(escape, depth - 3);
}

int main(void)
{
    char letter = 'a';
    say("%g %*s %c %ld", twice("ids", -1, 2.5f, "A") + twice(""), 4, "ab", letter, 1L << 40);
    void (*through)(const char *, ...) = say;
    through("%d", 7);
    for (int round = 0; round < 2; round++) {
        int seen = setjmp(escape);
        printf("%d ", seen);
        if (!seen)
            fail(0);
    }
    char *made;
    printf("%d ", asprintf(&made, "%s-%d", "x", 12));
    puts(made);
}
