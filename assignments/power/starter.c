/* Returns base to the power of exponent. */
int power(int base, int exponent)
{
    /* Your code goes here. */
    return 0;
}
