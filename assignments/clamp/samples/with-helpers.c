// expect: verified
int smaller(int a, int b) { return a < b ? a : b; }
int larger(int a, int b) { return a > b ? a : b; }

void clamp(int values[], int n, int low, int high)
{
    for (int k = 0; k < n; k++)
        values[k] = larger(low, smaller(values[k], high));
}
