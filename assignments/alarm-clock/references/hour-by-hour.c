struct time {
    int hour;
    int minute;
};

struct time snooze(struct time alarm, int minutes)
{
    alarm.minute += minutes;
    while (alarm.minute >= 60) {
        alarm.minute -= 60;
        alarm.hour++;
    }
    if (alarm.hour >= 24)
        alarm.hour -= 24;
    return alarm;
}
