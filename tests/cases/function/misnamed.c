// expect: invalid
int count_abvoe(int *a, int n, int t) { return 0; }
