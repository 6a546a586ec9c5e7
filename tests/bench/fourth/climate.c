// Finds anomalies, record months and trends in 40 years of monthly temperatures at N stations.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { YEARS = 40 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static const int season[12] = {10, 25, 60, 105, 150, 190, 215, 205, 165, 110, 55, 20};
    int (*t)[YEARS][12] = malloc(n * sizeof *t);
    for (int s = 0; s < n; s++)
        for (int y = 0; y < YEARS; y++)
            for (int m = 0; m < 12; m++)
                t[s][y][m] = hash((s * YEARS + y) * 12 + m + 1) % 61 + (y + 1) / 4 + season[m];

    long hot = 0, records = 0, warming = 0, steepest = INT64_MIN, world[YEARS] = {0};
    for (int s = 0; s < n; s++) {
        int normal[12] = {0}, high[12];
        for (int y = 0; y < 30; y++)
            for (int m = 0; m < 12; m++) normal[m] += t[s][y][m];
        for (int m = 0; m < 12; m++) {
            normal[m] /= 30;
            high[m] = t[s][0][m];
        }
        long trend = 0;
        for (int y = 0; y < YEARS; y++) {
            int annual = 0;
            for (int m = 0; m < 12; m++) {
                int anomaly = t[s][y][m] - normal[m];
                annual += anomaly;
                hot += anomaly > 25;
                if (t[s][y][m] > high[m]) {
                    high[m] = t[s][y][m];
                    records++;
                }
            }
            world[y] += annual;
            trend += annual * (2 * y + 1 - YEARS);
        }
        warming += trend > 30000;
        if (trend > steepest) steepest = trend;
    }
    int warmest = 0;
    for (int y = 1; y < YEARS; y++)
        if (world[y] > world[warmest]) warmest = y;
    printf("%ld %ld %d %ld %ld\n", hot, records, warmest + 1, warming, steepest);
    return 0;
}
