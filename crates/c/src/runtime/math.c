#include <float.h>

double round(double x), rint(double x), trunc(double x), copysign(double size, double sign);

int isnan(double x)
{
    return x != x;
}

int isinf(double x)
{
    return (x > DBL_MAX) - (x < -DBL_MAX);
}

int isfinite(double x)
{
    return -DBL_MAX <= x && x <= DBL_MAX;
}

long lround(double x)
{
    return round(x);
}

long long llround(double x)
{
    return round(x);
}

long lrint(double x)
{
    return rint(x);
}

double modf(double x, double *whole)
{
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

double fdim(double x, double y)
{
    return x <= y ? 0 : x - y;
}
