// Smooths a wrapped N by N by N grid of voxels by majority vote, twelve times, and measures the solid.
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
#define AT(i, j, k) v[((i) * n + (j)) * n + (k)]
#define NEXT(i) ((i) + 1 < n ? (i) + 1 : 0)
#define PREV(i) ((i) ? (i) - 1 : n - 1)
    char *v = NEW(char, n * n * n), *w = NEW(char, n * n * n);
    for (long i = 0; i < n * n * n; i++) v[i] = hash(i + 1) % 2;
    for (int step = 0; step < 12; step++) {
        for (long i = 0; i < n; i++)
            for (long j = 0; j < n; j++)
                for (long k = 0; k < n; k++)
                    w[(i * n + j) * n + k] = 4 <= AT(i, j, k) + AT(i, j, NEXT(k)) + AT(i, j, PREV(k))
                        + AT(i, NEXT(j), k) + AT(i, PREV(j), k) + AT(NEXT(i), j, k) + AT(PREV(i), j, k);
        char *t = v; v = w; w = t;
    }
    long volume = 0, faces = 0, thickest = 0, *depth = NEW(long, n * n);
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++)
            for (long k = 0; k < n; k++) {
                char c = AT(i, j, k);
                volume += c;
                depth[j * n + k] += c;
                faces += (c != AT(i, j, NEXT(k))) + (c != AT(i, NEXT(j), k)) + (c != AT(NEXT(i), j, k));
            }
    for (long i = 0; i < n * n; i++) thickest = MAX(thickest, depth[i]);
    printf("%ld %ld %ld\n", volume, faces, thickest);
    return 0;
}
