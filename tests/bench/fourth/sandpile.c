// Topples an N by N sandpile, all cells at once, until no cell holds four grains.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    // Both grids have a border of zeros.
    int (*g)[n + 2] = calloc(n + 2, sizeof *g);
    int (*t)[n + 2] = calloc(n + 2, sizeof *t);
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) g[i][j] = hash((i - 1) * n + j) % 8;

    long rounds = 0, topples = 0;
    for (;;) {
        long now = 0;
        for (int i = 1; i <= n; i++)
            for (int j = 1; j <= n; j++) {
                t[i][j] = g[i][j] / 4;
                now += t[i][j];
            }
        if (now == 0) break;
        for (int i = 1; i <= n; i++)
            for (int j = 1; j <= n; j++)
                g[i][j] = g[i][j] % 4 + t[i][j + 1] + t[i][j - 1] + t[i + 1][j] + t[i - 1][j];
        rounds++;
        topples += now;
    }
    long grains = 0, full = 0;
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) {
            grains += g[i][j];
            full += g[i][j] == 3;
        }
    printf("%ld %ld %ld %ld\n", rounds, topples, grains, full);
    return 0;
}
