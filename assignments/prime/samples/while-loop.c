// expect: verified
int is_prime(int n)
{
    int d = 2;
    if (n == 1)
        return 0;
    while (d < n) {
        if (n % d == 0)
            return 0;
        d++;
    }
    return 1;
}
