/* Returns 1 if n is prime, and 0 if it is not. */
int is_prime(int n)
{
    int d = 1; /* the divisor to try */
    while (d < n) {
        if (n % d == 0) {
            return 0; /* d divides n */
        }
    }
    return 1; /* nothing divides n */
}
