int longest_plateau(int values[], int n)
{
    int longest = 0;
    for (int start = 0; start < n; start++) {
        int end = start;
        while (end < n && values[end] == values[start])
            end++;
        if (end - start > longest)
            longest = end - start;
    }
    return longest;
}
