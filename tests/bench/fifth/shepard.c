// Maps rainfall on an N by N grid from 50 gauges, weighting each by its inverse squared distance.
#include <stdio.h>
#include <stdlib.h>

enum { GAUGES = 50 };

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double gx[GAUGES], gy[GAUGES], rain[GAUGES];
    for (int g = 0; g < GAUGES; g++) {
        gx[g] = 0.001 * (hash(g + 1) % 1000);
        gy[g] = 0.001 * (hash(g + 101) % 1000);
        rain[g] = hash(g + 201) % 200;
    }
    double *map = malloc(sizeof *map * n * n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double y = (i + 0.5) / n, x = (j + 0.5) / n, sum = 0, weights = 0;
            for (int g = 0; g < GAUGES; g++) {
                double dx = x - gx[g], dy = y - gy[g];
                double weight = 1 / (1e-6 + dy * dy + dx * dx);
                sum += weight * rain[g];
                weights += weight;
            }
            map[i * n + j] = sum / weights;
        }
    double total = 0, most = -1;
    long wettest = 0, wet = 0;
    for (int i = 0; i < n; i++) {
        double row = 0;
        for (int j = 0; j < n; j++) {
            row += map[i * n + j];
            wet += map[i * n + j] > 120.5;
        }
        if (row > most) most = row, wettest = i + 1;
        total += row;
    }
    printf("%ld %ld %ld\n", (long)total, wettest, wet);
    return 0;
}
