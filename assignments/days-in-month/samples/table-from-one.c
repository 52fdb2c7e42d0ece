// expect: repaired
int days_in_month(int month, int leap)
{
    int days[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month == 2 && leap == 1)
        return 29;
    return days[month];
}
