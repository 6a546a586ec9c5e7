// Searches N samples of 64 radio channels for a pulsar, by summing the channels under 40 trial dispersions.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { CHANNELS = 64, TRIALS = 40 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int delay[TRIALS][CHANNELS], *data = malloc(sizeof *data * CHANNELS * n), *series = malloc(n * sizeof *series);
    for (int d = 0; d < TRIALS; d++)
        for (int c = 0; c < CHANNELS; c++) delay[d][c] = d * c * c / 512 % n;
    for (int c = 0; c < CHANNELS; c++)
        for (int t = 0; t < n; t++) data[c * n + t] = hash(c * n + t) % 32 + 6 * ((t + n - delay[23][c]) % n % 997 < 3);
    int best = 0, when = 0, highest = 0;
    long peaks = 0, strong = 0;
    for (int d = 0; d < TRIALS; d++) {
        memset(series, 0, n * sizeof *series);
        for (int c = 0; c < CHANNELS; c++) {
            int *row = data + c * n, shift = delay[d][c];
            for (int t = 0; t < n - shift; t++) series[t] += row[t + shift];
            for (int t = n - shift; t < n; t++) series[t] += row[t + shift - n];
        }
        int peak = 0, at = 0;
        for (int t = 0; t + 2 < n; t++) {
            int smooth = series[t] + series[t + 1] + series[t + 2];
            if (smooth > peak) peak = smooth, at = t;
            strong += smooth > 3400;
        }
        peaks += peak;
        if (peak > highest) highest = peak, best = d, when = at;
    }
    printf("%d %d %ld %ld\n", best, when, peaks, strong);
    return 0;
}
