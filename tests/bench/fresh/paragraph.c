// Breaks N words into lines of 72 columns with the least sum of squared slack, by dynamic programming.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *len = NEW(long, n), *cost = NEW(long, n + 1), *next = NEW(long, n), lines = 0;
    for (long i = 0; i < n; i++) len[i] = 1 + hash(i + 1) % 10;
    for (long i = n - 1; i >= 0; i--) {
        long best = -1, width = len[i], j = i;
        while (width <= 72) {
            long c = cost[j + 1] + (j < n - 1) * (72 - width) * (72 - width);
            if (best < 0 || c < best) { best = c; next[i] = j + 1; }
            if (j == n - 1) break;
            width += 1 + len[++j];
        }
        cost[i] = best;
    }
    for (long i = 0; i < n; i = next[i]) lines++;
    printf("%ld %ld\n", cost[0], lines);
    return 0;
}
