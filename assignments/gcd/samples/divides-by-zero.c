// expect: repaired
int gcd(int a, int b)
{
    int best = 1;
    for (int d = 0; d <= a; d++) {
        if (a % d == 0 && b % d == 0)
            best = d;
    }
    return best;
}
