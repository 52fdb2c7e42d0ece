// expect: repaired
int longest_plateau(int values[], int n)
{
    int best = 1, run = 1;
    for (int i = 1; i < n; i++) {
        if (values[i] == values[i - 1])
            run++;
        else
            run = 0;
        if (run > best)
            best = run;
    }
    return best;
}
