// Splits an N by N wrapped terrain into basins: each cell drains to the lowest of itself and its four neighbours.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int cells = n * n;
    int *height = malloc(cells * sizeof *height), *sink = malloc(cells * sizeof *sink);
    int *next = malloc(cells * sizeof *next), *area = calloc(cells, sizeof *area);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            height[i * n + j] = 10 * (abs(32 - i % 64) + abs(32 - j % 64)) + hash(i * n + j) % 40;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            int around[4] = {(i ? i - 1 : n - 1) * n + j, (i + 1 < n ? i + 1 : 0) * n + j,
                             i * n + (j ? j - 1 : n - 1), i * n + (j + 1 < n ? j + 1 : 0)};
            int best = i * n + j;
            for (int k = 0; k < 4; k++) {
                int c = around[k];
                if (height[c] < height[best] || (height[c] == height[best] && c < best)) best = c;
            }
            sink[i * n + j] = best;
        }
    for (int changed = 1; changed;) {
        changed = 0;
        for (int c = 0; c < cells; c++) {
            next[c] = sink[sink[c]];
            changed |= next[c] != sink[c];
        }
        int *t = sink; sink = next; next = t;
    }
    long basins = 0, largest = 0, fall = 0;
    for (int c = 0; c < cells; c++) {
        area[sink[c]]++;
        fall += height[c] - height[sink[c]];
    }
    for (int c = 0; c < cells; c++) {
        basins += area[c] > 0;
        if (area[c] > largest) largest = area[c];
    }
    printf("%ld %ld %ld\n", basins, largest, fall);
    return 0;
}
