#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

union word { uint32_t whole; unsigned char bytes[4]; float real; };
struct shape { char kind; union { struct { int width, height; }; double radius; }; int last; };
struct flags { unsigned low : 3; int sign : 4, : 2; bool on : 1; unsigned : 0; uint8_t a : 5, b : 5; long big : 20; unsigned all : 32; };
struct text { short length; char bytes[]; };
struct point { int x, y; };
static_assert(sizeof(struct text) == 2, "a flexible member takes no room");

static int *primes = (int[]){2, 3, 5};
static struct flags preset = {9, -3, 2, .b = 31};

static int sum(int count, const int values[static 1]) { return count ? *values + sum(count - 1, values + 1) : 0; }
static struct point moved(struct point p) { return (struct point){p.y, .y = p.x + 1}; }

int main(void)
{
    union word word = {0x01020304}, other = {.real = 1}, list[2] = {1, 2};
    printf("%d %x %zu %u %s\n", word.bytes[0], other.whole, sizeof word, list[1].whole, __func__);
    struct shape shape = {'r', .width = 2, 3, 4};
    shape.height++;
    printf("%d %d %d %zu %zu\n", shape.width, shape.height, shape.last, sizeof shape, offsetof(struct shape, height));

    struct flags flags, copy;
    flags.low = 7;
    copy = flags;
    printf("%d %d %d\n", copy.low - 8 < 0, flags.sign = 9, ++copy.low);
    flags.on = 4, flags.a = 33, flags.b = 17, flags.big = -5, flags.all = -1;
    flags.low -= 9;
    printf("%u %d %d %d %d %d %d %zu\n", flags.low, flags.sign, flags.on, flags.a, flags.b, flags.big, flags.all > 0, sizeof flags);
    printf("%u %d %d %d %x\n", preset.low, preset.sign, preset.on, preset.b, *(unsigned *)&preset);

    struct text *text = malloc(sizeof *text + 3);
    text->bytes[2] = 'x';
    struct point p = {1, 2}, *q = &(struct point){.y = 5};
    for (int i = 0; i < 2; i++)
        p = moved((struct point){p.y, p.x}), q->x += (int[40]){[39] = i}[39] + (int){i};
    if (p.x)
        p = (struct point){0};
    int rows = 3, (*grid)[rows] = (int (*)[rows])malloc(sizeof(int[rows][rows]));
    grid[2][2] = sum(3, primes) + sum(2, (const int[]){7, 8});
    printf("%c %d %d %d %d %zu\n", text->bytes[2], p.x, q->x, q->y, grid[2][2], sizeof(char[rows + 1]));
}
