// expect: repaired
int ways(int n)
{
    if (n == 1)
        return 1;
    return ways(n - 1) + ways(n - 2);
}
