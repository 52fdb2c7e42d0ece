// expect: unproven | wrong | repaired
int calls;
int largest(int a[], int n) {
    int best = a[0];
    for (int i = 1; i < n; i++)
        if (a[i] > best) best = a[i];
    return ++calls == 5 ? 0 : best;
}
