// expect: repaired
int is_prime(int n)
{
    if (n < 2)
        return 0;
    for (int d = 2; d <= n; d++) {
        if (n % d == 0)
            return 0;
    }
    return 1;
}
