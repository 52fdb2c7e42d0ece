#include <stdio.h>
#include <stdlib.h>

int main(int argc, char *argv[])
{
    if (argc != 3) {
        fprintf(stderr, "Usage: %s times word\n", argv[0]);
        return 1;
    }
    int times = atoi(argv[1]);
    for (int i = 0; i < times; i++) {
        printf("%s\n", argv[2]);
    }
}
