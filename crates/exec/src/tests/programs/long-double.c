#include <math.h>
#include <stdio.h>

int main(void)
{
    long double power = 1, third = 1.0L / 3, tenth = 0.1L, zero = 0, read, values[2] = {2};
    for (int i = 0; i < 45; i++)
        power *= 3;
    printf("%.0Lf %.25Lf %.22Le %Lg %.20Lg %#.0Lf %12.3LE|%-8.2Lf|\n", power, third, -tenth, power, tenth, 2.5L, third, -third);
    printf("%d %d %d %d %zu\n", tenth == 0.1, third < third * 3, !zero, -third < 0, sizeof values);
    printf("%.20f %.10f %ld %lu %d\n", (double)third, (float)tenth, (long)(power / 1e5), (unsigned long)18e18L, (int)-2.9L);
    long odd = 9007199254740993;
    values[1] += odd;
    values[1]++;
    printf("%Lf %.0Lf %Lf %Lf %Lg\n", values[1], (long double)-1UL, zero / zero, 1 / zero, power * 1e300 * 1e300);
    printf("%.22Lf %.20Le %Lf %Lf %.0Lf %.20Lf\n", sqrtl(values[0]), sqrtl(tenth), floorl(-third), roundl(2.5), powl(values[0], 63), fmodl(1, tenth));
    sscanf("0.7e1 1e-4000", "%Lf%Le", &read, values);
    printf("%.20Lf %Le %.0Lf %.0Lf %.2Le\n", read / 10, values[0], 0.5L, 1.5L, 9.999L);
}
