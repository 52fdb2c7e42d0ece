/* Returns the number of ways to climb the steps, one or two at a time. */
int ways(int steps)
{
    /* Your code goes here. */
    return 0;
}
