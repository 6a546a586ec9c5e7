// Shares N gifts between two people by trying every way: the least difference, and how many ways are within 50.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long gifts, value[64];
static long least(long i, long d) {
    if (i == gifts) return labs(d);
    long a = least(i + 1, d + value[i]), b = least(i + 1, d - value[i]);
    return MIN(a, b);
}
static long fair(long i, long d) {
    if (i == gifts) return labs(d) <= 50;
    return fair(i + 1, d + value[i]) + fair(i + 1, d - value[i]);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    gifts = n;
    for (long i = 0; i < n; i++) value[i] = 100 + hash(i + 1) % 900;
    printf("%ld %ld\n", least(0, 0), fair(0, 0));
    return 0;
}
