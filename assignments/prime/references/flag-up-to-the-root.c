int is_prime(int n)
{
    int prime = n > 1;
    for (int candidate = 2; prime && candidate * candidate <= n; candidate++) {
        if (n % candidate == 0)
            prime = 0;
    }
    return prime;
}
