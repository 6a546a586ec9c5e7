// Blurs an N by N picture that wraps around, eight times, and measures its Sobel edges after each.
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
    long *p = NEW(long, n * n), *q = NEW(long, n * n), total = 0, edges = 0;
    for (long i = 0; i < n * n; i++) p[i] = hash(i + 1) % 256;
    for (int pass = 0; pass < 8; pass++) {
        for (long i = 0; i < n; i++) {
            long *u = p + (i + n - 1) % n * n, *m = p + i * n, *d = p + (i + 1) % n * n;
            for (long j = 0; j < n; j++) {
                long l = j ? j - 1 : n - 1, r = j + 1 < n ? j + 1 : 0;
                q[i * n + j] = (u[l] + 2 * u[j] + u[r] + 2 * (m[l] + 2 * m[j] + m[r]) + d[l] + 2 * d[j] + d[r]) / 16;
            }
        }
        long *t = p; p = q; q = t;
        for (long i = 0; i < n; i++) {
            long *u = p + (i + n - 1) % n * n, *m = p + i * n, *d = p + (i + 1) % n * n;
            for (long j = 0; j < n; j++) {
                long l = j ? j - 1 : n - 1, r = j + 1 < n ? j + 1 : 0;
                long g = labs(u[r] - u[l] + 2 * (m[r] - m[l]) + d[r] - d[l])
                       + labs(d[l] - u[l] + 2 * (d[j] - u[j]) + d[r] - u[r]);
                total += g;
                edges += g > 100;
            }
        }
    }
    printf("%ld %ld\n", total, edges);
    return 0;
}
