// expect: repaired
int power(int b, int e)
{
    if (e == 0)
        return 0;
    else
        return power(b, e - 1) * b;
}
