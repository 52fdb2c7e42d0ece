// expect: wrong | repaired
// fault: out-of-range
int largest(int a[], int n) {
    int best = a[0];
    a[n] = best;
    for (int i = 1; i < n; i++)
        if (a[i] > best) best = a[i];
    return best;
}
