void clamp(int values[], int n, int low, int high)
{
    for (int i = 0; i < n; i++) {
        if (values[i] < low)
            values[i] = low;
    }
    for (int i = 0; i < n; i++) {
        if (values[i] > high)
            values[i] = high;
    }
}
