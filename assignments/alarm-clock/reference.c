#include <assert.h>

struct time {
    int hour;
    int minute;
};

struct time snooze(struct time alarm, int minutes)
{
    assert(0 <= alarm.hour && alarm.hour <= 23);
    assert(0 <= alarm.minute && alarm.minute <= 59);
    assert(0 <= minutes && minutes <= 600);
    int total = alarm.hour * 60 + alarm.minute + minutes;
    struct time later = {total / 60 % 24, total % 60};
    return later;
}
