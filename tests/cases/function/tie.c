// expect: repaired
// input: count_above({1}, 1, 1)
// tokens: 1
int count_above(int *a, int n, int t) {
    int c = 0;
    for (int i = 0; i < n; i++)
        if (a[i] >= t) c++;
    return c;
}
