// Shortest routes between all pairs of N towns, by Floyd and Warshall.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *d = NEW(long, n * n);
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++) d[i * n + j] = i == j ? 0 : 1 + hash(i * n + j + 1) % 1000;
    for (long k = 0; k < n; k++)
        for (long i = 0; i < n; i++) {
            long via = d[i * n + k];
            for (long j = 0; j < n; j++) d[i * n + j] = MIN(d[i * n + j], via + d[k * n + j]);
        }
    long sum = 0, diameter = 0, radius = 1L << 60;
    for (long i = 0; i < n; i++) {
        long far = 0;
        for (long j = 0; j < n; j++) { sum += d[i * n + j]; far = MAX(far, d[i * n + j]); }
        diameter = MAX(diameter, far);
        radius = MIN(radius, far);
    }
    printf("%ld %ld %ld\n", sum, diameter, radius);
    return 0;
}
