struct time {
    int hour;
    int minute;
};

struct time snooze(struct time alarm, int minutes)
{
    /* Your code goes here. */
    return alarm;
}
