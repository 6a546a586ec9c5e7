// Triangles of a dense random graph: their number, the most at one vertex, and the sum of the clustering coefficients in thousandths.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), total = 0, most = 0, cluster = 0;
    int *a = calloc(n * n, sizeof *a);
    for (long i = 0; i < n; i++)
        for (long j = i + 1; j < n; j++) a[i * n + j] = a[j * n + i] = hash(i * n + j + 1) % 5 == 0;
    for (long i = 0; i < n; i++) {
        long deg = 0, tri = 0;
        for (long j = 0; j < n; j++) {
            int common = 0;
            for (long k = 0; k < n; k++) common += a[i * n + k] * a[j * n + k];
            tri += a[i * n + j] * common;
            deg += a[i * n + j];
        }
        tri /= 2;
        total += tri;
        if (tri > most) most = tri;
        if (deg > 1) cluster += 2000 * tri / (deg * (deg - 1));
    }
    printf("%ld %ld %ld\n", total / 3, most, cluster);
}
