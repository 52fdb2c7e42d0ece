#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void show_errno(void)
{
    printf("(%s) ", strerror(errno));
    errno = 0;
}

int main(void)
{
    printf("%d ", rand());
    unsigned seeds[] = {0, 42, 4000000000u};
    for (int i = 0; i < 3; i++) {
        srand(seeds[i]);
        for (int skipped = 0; skipped < 40; skipped++)
            rand();
        printf("%d ", rand());
    }
    char *end, text[] = "a,b,,c", more[] = " x y ", *rest = text, *line = NULL;
    printf("\n%lu %llu %.3f ", strtoul("-1", &end, 10), strtoull("ff", NULL, 16), strtof("2.5e1x", &end));
    show_errno();
    strtol("99999999999999999999", NULL, 10), show_errno();
    strtod("1e999", NULL), show_errno();
    double negative = -1;
    printf("%d ", isnan(sqrt(negative)) != 0), show_errno();
    printf("%d %d ", isinf(log(negative + 1)), isfinite(NAN)), show_errno();

    for (char *part; (part = strsep(&rest, ","));)
        printf("[%s]", part);
    for (char *part = strtok_r(more, " ", &rest); part; part = strtok_r(NULL, " ", &rest))
        printf("<%s>", part);
    printf(" %s %zu %s %s %d\n", strndup("abcdef", 3), strnlen("ab", 5), strpbrk("hello", "ol"),
           (char *)memchr("hello", 'o', 5), strncasecmp(more + 1, "XZ", 2));
    size_t room = 0;
    for (ssize_t length; (length = getline(&line, &room, stdin)) >= 0;)
        printf("%zd %zu %.5s|", length, room, line);

    double whole, part = modf(-2.75 * -negative, &whole);
    div_t split = div(-7, 2);
    printf("\n%g %g %ld %g %.17g %d %d %" PRIx64 " %d\n", whole, part, lround(whole - 0.5), rint(whole - 0.5), tanh(part),
           split.quot, split.rem, UINT64_C(1) << 40, INT16_MAX);

    for (time_t when = -5000000000; when < 9000000000; when += 951782400) {
        char date[60];
        struct tm parts = *gmtime(&when);
        strftime(date, sizeof date, "%a %e %B %F %T %j %I%p", &parts);
        parts.tm_mon -= 14, parts.tm_mday += 45;
        time_t moved = timegm(&parts);
        printf("%s %ld %d %d\n", date, moved, parts.tm_mday, parts.tm_wday);
    }
}
