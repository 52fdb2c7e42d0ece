int is_prime(int n)
{
    int divisors = 0;
    for (int candidate = 1; candidate <= n; candidate++) {
        if (n % candidate == 0)
            divisors++;
    }
    return divisors == 2;
}
