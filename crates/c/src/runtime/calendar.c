/* The time zone is UTC. */
#include <stdio.h>
#include <string.h>
#include <time.h>

static long floored(long dividend, long divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

/* From the start of 1970 to that of a month. A year is counted from March, so that a leap day ends it. */
static long days_before(long year, long month)
{
    long months = year * 12 + month - 2, years = floored(months, 12);
    long leap_days = floored(years, 4) - floored(years, 100) + floored(years, 400);
    return years * 365 + leap_days + ((months - years * 12) * 153 + 2) / 5 - 719468;
}

struct tm *gmtime_r(const time_t *when, struct tm *parts)
{
    long days = floored(*when, 86400), seconds = *when - days * 86400;
    long year = 1971 + floored(days * 400, 146097), month = 11;
    while (days_before(year, 0) > days)
        year--;
    while (days_before(year, month) > days)
        month--;
    struct tm found = {seconds % 60, seconds / 60 % 60, seconds / 3600, days - days_before(year, month) + 1, month,
                       year - 1900, (days % 7 + 11) % 7, days - days_before(year, 0), 0, 0, "GMT"};
    *parts = found;
    return parts;
}

struct tm *gmtime(const time_t *when)
{
    static struct tm shared;
    return gmtime_r(when, &shared);
}

struct tm *localtime(const time_t *when)
{
    struct tm *parts = gmtime(when);
    parts->tm_zone = "UTC";
    return parts;
}

time_t timegm(struct tm *parts)
{
    long days = days_before(parts->tm_year + 1900L, parts->tm_mon) + parts->tm_mday - 1;
    time_t when = ((days * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
    gmtime_r(&when, parts);
    return when;
}

time_t mktime(struct tm *parts)
{
    time_t when = timegm(parts);
    parts->tm_zone = "UTC";
    return when;
}

size_t strftime(char *to, size_t room, const char *format, const struct tm *parts);

static int convert(char *to, char letter, const struct tm *parts)
{
    static const char *const days[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
    static const char *const months[] = {"January", "February", "March",     "April",   "May",      "June",
                                         "July",    "August",   "September", "October", "November", "December"};
    switch (letter) {
    case 'a': return sprintf(to, "%.3s", days[parts->tm_wday]);
    case 'A': return sprintf(to, "%s", days[parts->tm_wday]);
    case 'b': return sprintf(to, "%.3s", months[parts->tm_mon]);
    case 'B': return sprintf(to, "%s", months[parts->tm_mon]);
    case 'd': return sprintf(to, "%02d", parts->tm_mday);
    case 'e': return sprintf(to, "%2d", parts->tm_mday);
    case 'F': return strftime(to, 48, "%Y-%m-%d", parts);
    case 'H': return sprintf(to, "%02d", parts->tm_hour);
    case 'I': return sprintf(to, "%02d", (parts->tm_hour + 11) % 12 + 1);
    case 'j': return sprintf(to, "%03d", parts->tm_yday + 1);
    case 'm': return sprintf(to, "%02d", parts->tm_mon + 1);
    case 'M': return sprintf(to, "%02d", parts->tm_min);
    case 'p': return sprintf(to, "%s", parts->tm_hour < 12 ? "AM" : "PM");
    case 'R': return strftime(to, 48, "%H:%M", parts);
    case 'S': return sprintf(to, "%02d", parts->tm_sec);
    case 'T': return strftime(to, 48, "%H:%M:%S", parts);
    case 'w': return sprintf(to, "%d", parts->tm_wday);
    case 'y': return sprintf(to, "%02d", (parts->tm_year % 100 + 100) % 100);
    case 'Y': return sprintf(to, "%d", parts->tm_year + 1900);
    case '%': return sprintf(to, "%%");
    }
    __unmodelled();
}

size_t strftime(char *to, size_t room, const char *format, const struct tm *parts)
{
    size_t length = 0;
    for (; *format != '\0'; format++) {
        char piece[48] = {*format};
        size_t more = *format == '%' ? convert(piece, *++format, parts) : 1;
        if (length + more >= room)
            return 0;
        memcpy(to + length, piece, more);
        length += more;
    }
    if (room > 0)
        to[length] = '\0';
    return length;
}
