// expect: repaired
int power(int b, int e)
{
    if (e < 1)
        return 1;
    return b * power(b, e);
}
