// expect: repaired
// tokens: 1
#include <stdio.h>

int main(void) {
    int zone, years, price = 60;
    scanf("%d %d", &zone, &years);
    switch (zone) {
    case 1:
        price = 20;
        break;
    case 2:
        price = 35;
        break;
    }
    if (years = 0)
        price = 0;
    if (6 <= years && years <= 17)
        price = price / 2;
    printf("%d\n", price);
    return 0;
}
