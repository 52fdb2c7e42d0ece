// expect: repaired
int ways(int n)
{
    if (n == 1)
        return 1;
    if (n == 2)
        return 2;
    ways(n - 1) + ways(n - 2);
}
