// expect: verified
int longest_plateau(int values[], int n)
{
    int best = 1, start = 0;
    for (int end = 1; end < n; end++) {
        if (values[end] != values[end - 1])
            start = end;
        if (end - start + 1 > best)
            best = end - start + 1;
    }
    return best;
}
