// Measures the linkage between all pairs of N genetic markers in 300 haplotypes, and prunes the linked ones.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { PEOPLE = 300 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*g)[PEOPLE] = malloc(n * sizeof *g), *count = calloc(n, sizeof *count);
    for (int i = 0; i < n; i++)
        for (int p = 0; p < PEOPLE; p++) {
            g[i][p] = (i ? g[i - 1][p] : 0) != (hash(i * PEOPLE + p) % 12 == 0);
            count[i] += g[i][p];
        }
    long total = 0, linked = 0, kept = 0, highest = 0;
    for (int i = 0; i < n; i++) {
        long score = 0, links = 0;
        for (int j = 0; j < n; j++) {
            int both = 0;
            for (int p = 0; p < PEOPLE; p++) both += g[i][p] * g[j][p];
            long d = PEOPLE * both - count[i] * count[j];
            long v = (long)count[i] * (PEOPLE - count[i]) * count[j] * (PEOPLE - count[j]);
            long r2 = 1000 * d * d / (v ? v : 1);
            score += r2;
            links += r2 > 200 && i > j;
        }
        total += score, linked += links, kept += !links;
        if (score > highest) highest = score;
    }
    printf("%ld %ld %ld %ld\n", total, linked, kept, highest);
    return 0;
}
