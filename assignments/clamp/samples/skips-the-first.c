// expect: repaired
void clamp(int values[], int n, int low, int high)
{
    for (int i = 1; i < n; i++) {
        if (values[i] < low)
            values[i] = low;
        else if (values[i] > high)
            values[i] = high;
    }
}
