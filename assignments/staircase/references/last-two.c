int ways(int steps)
{
    int before = 1, now = 1;
    for (int step = 2; step <= steps; step++) {
        int next = before + now;
        before = now;
        now = next;
    }
    return now;
}
