#include <assert.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    double x, y;
    scanf("%lf %lf", &x, &y);
    assert(-100 <= x && x <= 100 && -100 <= y && y <= 100);
    if (sqrt(x * x + y * y) < 5) printf("near %.2f\n", fabs(x - y) / 2);
    else printf("far\n");
}
