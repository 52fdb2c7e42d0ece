// expect: verified
int ways(int steps)
{
    int below = 1, here = 1;
    for (int step = 2; step <= steps; step++) {
        int next = below + here;
        below = here;
        here = next;
    }
    return here;
}
