int gcd(int a, int b)
{
    int largest = 1;
    for (int divisor = 1; divisor <= a && divisor <= b; divisor++) {
        if (a % divisor == 0 && b % divisor == 0)
            largest = divisor;
    }
    return largest;
}
