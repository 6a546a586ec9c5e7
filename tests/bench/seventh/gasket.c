// Counts the circles of curvature up to about N in four Apollonian gaskets, by recursion on Descartes' theorem.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int *seen;

static long fill(int limit, int a, int b, int c, int d) {
    int e = 2 * (a + b + c) - d;
    if (e > limit) return 0;
    seen[e]++;
    return 1 + fill(limit, a, b, e, c) + fill(limit, a, c, e, b) + fill(limit, b, c, e, a);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const int roots[4][4] = {{-1, 2, 2, 3}, {-2, 3, 6, 7}, {-3, 5, 8, 8}, {-6, 11, 14, 15}};
    seen = calloc(n + 10, sizeof *seen);
    for (int g = 0; g < 4; g++) {
        const int *r = roots[g];
        long count = 0;
        for (int k = 0; k < 4; k++) count += fill(n + hash(g) % 10, r[k], r[(k + 1) % 4], r[(k + 2) % 4], r[(k + 3) % 4]);
        printf("%ld ", count);
    }
    long distinct = 0, most = 0, check = 0;
    for (int e = 0; e < n + 10; e++) {
        distinct += seen[e] > 0, check += seen[e] * (e % 24);
        if (seen[e] > most) most = seen[e];
    }
    printf("%ld %ld %ld\n", distinct, most, check);
    return 0;
}
