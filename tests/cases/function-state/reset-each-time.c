// expect: verified
int best, i;
int largest(int a[], int n) {
    best = a[0];
    for (i = 1; i < n; i++)
        if (a[i] > best) best = a[i];
    return best;
}
