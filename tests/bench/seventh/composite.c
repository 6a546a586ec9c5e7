// Merges twelve cloudy satellite scenes of N by N pixels by the greenest clear view, and averages blocks of 4 by 4.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { SCENES = 12 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int area = n * n;
    short *red = malloc(SCENES * area * sizeof *red), *nir = malloc(SCENES * area * sizeof *nir);
    char *clear = malloc(SCENES * area);
    for (int i = 0; i < SCENES * area; i++) {
        int h = hash(i);
        red[i] = 100 + h % 1024, nir[i] = 300 + h / 1024 % 2048, clear[i] = h / 2097152 >= 3;
    }
    int *best = calloc(area, sizeof *best), *when = calloc(area, sizeof *when), *views = calloc(area, sizeof *views);
    for (int s = 0; s < SCENES; s++)
        for (int p = 0; p < area; p++) {
            int i = s * area + p, ndvi = clear[i] ? 2000 * nir[i] / (nir[i] + red[i]) : 0;
            if (ndvi > best[p]) best[p] = ndvi, when[p] = s;
            views[p] += clear[i];
        }
    long bests = 0, whens = 0, doubtful = 0, coarse = 0, lush = 0;
    for (int p = 0; p < area; p++) bests += best[p], whens += when[p], doubtful += views[p] < 3;
    for (int r = 0; r < n; r += 4)
        for (int c = 0; c < n; c += 4) {
            int sum = 0;
            for (int i = 0; i < 4; i++)
                for (int j = 0; j < 4; j++) sum += best[(r + i) * n + c + j];
            coarse += sum / 16, lush += sum / 16 > 1700;
        }
    printf("%ld %ld %ld %ld %ld\n", bests, whens, doubtful, coarse, lush);
    return 0;
}
