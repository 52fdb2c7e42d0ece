struct time {
    int hour;
    int minute;
};

struct time snooze(struct time alarm, int minutes)
{
    alarm.minute += minutes;
    alarm.hour = (alarm.hour + alarm.minute / 60) % 24;
    alarm.minute %= 60;
    return alarm;
}
