// expect: repaired
int longest_plateau(int values[], int n)
{
    int best = 1, run = 1;
    for (int i = 0; i < n; i++) {
        run = values[i] == values[i + 1] ? run + 1 : 1;
        if (run > best)
            best = run;
    }
    return best;
}
