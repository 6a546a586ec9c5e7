// Separates ink from paper in N scanned tiles of 16 by 16 pixels, by Otsu's threshold for each tile.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { PIXELS = 256, LEVELS = 32 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    unsigned char (*tile)[PIXELS] = malloc(n * sizeof *tile);
    for (int t = 0; t < n; t++) {
        int light = hash(n * PIXELS + t) % 8;
        for (int p = 0; p < PIXELS; p++) {
            int h = hash(t * PIXELS + p);
            tile[t][p] = light + h % 13 + 12 * (h / 13 % 4 != 0);
        }
    }
    long cuts = 0, ink = 0, spreads = 0, moment = 0;
    for (int t = 0; t < n; t++) {
        int hist[LEVELS] = {0}, cut = 0;
        long total = 0, below = 0, mass = 0, best = -1;
        for (int l = 0; l < LEVELS; l++)
            for (int p = 0; p < PIXELS; p++) hist[l] += tile[t][p] == l;
        for (int p = 0; p < PIXELS; p++) total += tile[t][p];
        for (int l = 0; l < LEVELS; l++) {
            below += hist[l], mass += l * hist[l];
            long gap = below * total - PIXELS * mass, sizes = below * (PIXELS - below);
            long spread = gap * gap / (sizes ? sizes : 1);
            if (spread > best) best = spread, cut = l;
        }
        for (int p = 0; p < PIXELS; p++)
            if (tile[t][p] <= cut) ink++, moment += p;
        cuts += cut, spreads += best;
    }
    printf("%ld %ld %ld %ld\n", cuts, ink, spreads, moment);
    return 0;
}
