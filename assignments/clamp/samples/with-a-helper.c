// expect: verified
int limited(int value, int low, int high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}

void clamp(int values[], int n, int low, int high)
{
    for (int k = 0; k < n; k++)
        values[k] = limited(values[k], low, high);
}
