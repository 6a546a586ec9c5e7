// Quantile normalization of N genes in 24 samples: the total shift, the greatest range of a gene, and a checksum.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

typedef struct { int value, gene; } Entry;

static int by_value(const void *p, const void *q) {
    const Entry *a = p, *b = q;
    return a->value != b->value ? a->value - b->value : a->gene - b->gene;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), shift = 0, range = 0, check = 0;
    int (*x)[24] = malloc(n * sizeof *x), (*y)[24] = malloc(n * sizeof *y);
    Entry *e = malloc(24 * n * sizeof *e);
    long *ref = calloc(n, sizeof *ref);
    for (long g = 0; g < n; g++)
        for (int s = 0; s < 24; s++) x[g][s] = hash(g * 24 + s + 1) % (1100 + 100 * s);
    for (int s = 0; s < 24; s++) {
        for (long g = 0; g < n; g++) e[s * n + g] = (Entry){x[g][s], g};
        qsort(e + s * n, n, sizeof *e, by_value);
        for (long r = 0; r < n; r++) ref[r] += e[s * n + r].value;
    }
    for (int s = 0; s < 24; s++)
        for (long r = 0; r < n; r++) y[e[s * n + r].gene][s] = ref[r] / 24;
    for (long g = 0; g < n; g++) {
        int lo = y[g][0], hi = lo;
        for (int s = 0; s < 24; s++) {
            int v = y[g][s];
            shift += abs(v - x[g][s]);
            check += v * (s + 1);
            if (v < lo) lo = v;
            if (v > hi) hi = v;
        }
        if (hi - lo > range) range = hi - lo;
    }
    printf("%ld %ld %ld\n", shift, range, check);
}
