// Fits an N by N table of trips to given row and column totals, by scaling each in turn, in whole numbers.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *t = NEW(long, n * n), *from = NEW(long, n), *to = NEW(long, n), *col = NEW(long, n);
    for (long i = 0; i < n * n; i++) t[i] = 100 + hash(i + 1) % 900;
    for (long i = 0; i < n; i++) to[n - 1 - i] = from[i] = n * (1000 + hash(3 * (i + 1)) % 2000);
    for (int round = 0; round < 15; round++) {
        for (long i = 0; i < n; i++) {
            long row = 0;
            for (long j = 0; j < n; j++) row += t[i * n + j];
            for (long j = 0; j < n; j++) t[i * n + j] = t[i * n + j] * from[i] / row;
        }
        memset(col, 0, n * sizeof *col);
        for (long i = 0; i < n; i++)
            for (long j = 0; j < n; j++) col[j] += t[i * n + j];
        for (long i = 0; i < n; i++)
            for (long j = 0; j < n; j++) t[i * n + j] = t[i * n + j] * to[j] / col[j];
    }
    long sum = 0, miss = 0, top = 0;
    for (long i = 0; i < n; i++) {
        long row = 0;
        for (long j = 0; j < n; j++) { row += t[i * n + j]; top = MAX(top, t[i * n + j]); }
        sum += row;
        miss += labs(from[i] - row);
    }
    printf("%ld %ld %ld\n", sum, miss, top);
    return 0;
}
