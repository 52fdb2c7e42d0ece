int ways(int steps)
{
    int count[13];
    count[0] = 1;
    count[1] = 1;
    for (int step = 2; step <= steps; step++)
        count[step] = count[step - 1] + count[step - 2];
    return count[steps];
}
