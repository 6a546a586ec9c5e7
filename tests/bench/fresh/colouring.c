// Counts the ways to give four colours to N regions so that no neighbours match, by backtracking.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long regions, near[200][3], colour[200];
static long ways(long i) {
    if (i > regions) return 1;
    long r = 0;
    for (long c = 1; c <= 4; c++) {
        int fits = 1;
        for (int k = 0; k < 3; k++) fits &= c != colour[near[i][k]];
        if (fits) { colour[i] = c; r += ways(i + 1); }
    }
    return r;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    regions = n;
    for (long i = 1; i <= n; i++) {
        near[i][0] = i - 1;
        near[i][1] = MAX(0, i - 2 - hash(i) % 2);
        near[i][2] = MAX(0, i - 4 - hash(n + i) % 2);
    }
    printf("%ld\n", ways(1));
    return 0;
}
