int days_in_month(int month, int leap)
{
    int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month == 2 && leap)
        return 29;
    return days[month - 1];
}
