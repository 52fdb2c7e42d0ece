// expect: wrong | repaired
// fault: none
int best = -2147483647 - 1;
int largest(int a[], int n) {
    for (int i = 0; i < n; i++)
        if (a[i] > best) best = a[i];
    return best;
}
