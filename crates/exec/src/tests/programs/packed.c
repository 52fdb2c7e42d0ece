#include <locale.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    uint8_t kind;
    uint32_t time;
    uint16_t level;
    double scale;
} __attribute__((packed)) Reading;

struct __attribute__((__packed__)) outer {
    char tag;
    struct { char c; int n; } padded;
    Reading readings[2];
};

int main(void)
{
    setlocale(LC_ALL, "Portuguese");
    [[maybe_unused]] int unused;
    struct outer all = {'x', {'y', 7}, {{1, 0x02030405, 0x0607, 1.5}, {2, 9, 10, -0.25}}};
    unsigned char bytes[sizeof(Reading)];
    memcpy(bytes, &all.readings[0], sizeof bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        printf("%02x", bytes[i]);
    bytes[2] = 0xFF;
    memcpy(&all.readings[1], bytes, sizeof bytes);
    all.readings[1].level++;
    printf("\n%zu %zu %zu\n", sizeof all, offsetof(struct outer, readings), offsetof(Reading, scale));
    printf("%x %d %.2f %d\n", all.readings[1].time, all.readings[1].level, all.readings[1].scale, all.padded.n);
}
