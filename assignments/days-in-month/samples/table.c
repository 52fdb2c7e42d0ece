// expect: verified
int days_in_month(int month, int leap)
{
    int days[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (leap)
        days[1] = 29;
    return days[month - 1];
}
