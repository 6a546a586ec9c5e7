// Counts the walks of 64 steps in a graph of N nodes, modulo a prime, by squaring its matrix.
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
    long *a = NEW(long, n * n), *b = NEW(long, n * n), trace = 0, sum = 0;
    for (long i = 0; i < n * n; i++) a[i] = hash(i + 1) % 3 == 0;
    for (int step = 0; step < 6; step++) {
        for (long i = 0; i < n; i++)
            for (long j = 0; j < n; j++) {
                long s = 0;
                for (long k = 0; k < n; k++) s += a[i * n + k] * a[k * n + j];
                b[i * n + j] = s % 1000003;
            }
        long *t = a; a = b; b = t;
    }
    for (long i = 0; i < n; i++) trace += a[i * n + i];
    for (long i = 0; i < n * n; i++) sum += a[i];
    printf("%ld %ld\n", trace, sum);
    return 0;
}
