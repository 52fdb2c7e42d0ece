// expect: repaired
int days_in_month(int month, int leap)
{
    int days;
    switch (month) {
    case 2:
        days = leap ? 29 : 28;
        break;
    case 4:
    case 6:
    case 9:
    case 11:
        days = 30;
    default:
        days = 31;
    }
    return days;
}
