// Twenty rounds of k-means on N points of four coordinates, with twelve centres.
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
    long *p = NEW(long, 4 * n), c[12][4], labels = 0, error = 0, total = 0;
    for (long i = 0; i < 4 * n; i++) p[i] = hash(i + 1) % 1000;
    memcpy(c, p, sizeof c);
    for (int round = 0; round < 20; round++) {
        long sum[12][4] = {{0}}, count[12] = {0};
        labels = error = 0;
        for (long i = 0; i < n; i++) {
            long best = 1L << 60, near = 0;
            for (int k = 0; k < 12; k++) {
                long d = 0;
                for (int j = 0; j < 4; j++) d += (p[4 * i + j] - c[k][j]) * (p[4 * i + j] - c[k][j]);
                if (d < best) { best = d; near = k; }
            }
            for (int j = 0; j < 4; j++) sum[near][j] += p[4 * i + j];
            count[near]++;
            labels += near + 1;
            error += best;
        }
        for (int k = 0; k < 12; k++)
            for (int j = 0; j < 4; j++) c[k][j] = sum[k][j] / MAX(1, count[k]);
    }
    for (int k = 0; k < 12; k++)
        for (int j = 0; j < 4; j++) total += c[k][j];
    printf("%ld %ld %ld\n", total, labels, error);
    return 0;
}
