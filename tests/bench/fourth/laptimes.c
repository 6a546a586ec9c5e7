// Takes N drivers' lap times, drops the laps far over each one's median, and finds the best five in a row.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static int ascending(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int *start = calloc(n + 1, sizeof *start);
    for (int d = 0; d < n; d++) start[d + 1] = start[d] + 8 + hash(600000001 + d) % 50;
    int *all = malloc(start[n] * sizeof *all);
    for (int i = 0; i < start[n]; i++) {
        uint32_t noise = hash(i + 1);
        all[i] = 80000 + noise % 4000 + (noise % 13 == 0 ? 25000 : 0);
    }

    long medians = 0, kept = 0, stints = 0, bests = 0;
    int fastest = 0, best_pace = INT32_MAX;
    for (int d = 0; d < n; d++) {
        int *lap = all + start[d], size = start[d + 1] - start[d], sorted[64];
        memcpy(sorted, lap, size * sizeof *lap);
        qsort(sorted, size, sizeof *sorted, ascending);
        int median = sorted[(size - 1) / 2];
        int clean = 0, sum = 0, window = 0, stint = INT32_MAX, best = lap[0];
        for (int i = 0; i < size; i++) {
            if (100 * lap[i] <= 107 * median) {
                clean++;
                sum += lap[i];
            }
            window += lap[i] - (i >= 5 ? lap[i - 5] : 0);
            if (i >= 4 && window < stint) stint = window;
            if (lap[i] < best) {
                best = lap[i];
                bests++;
            }
        }
        if (sum / clean < best_pace) {
            best_pace = sum / clean;
            fastest = d + 1;
        }
        medians += median;
        kept += clean;
        stints += stint;
    }
    printf("%ld %ld %d %ld %ld\n", medians, kept, fastest, stints, bests);
    return 0;
}
