// Estimates the period of each of N frames of sound by the least sum of absolute differences.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *period = malloc(n * sizeof *period);
    int (*frames)[240] = malloc(n * sizeof *frames);
    for (int f = 0; f < n; f++) {
        period[f] = 40 + hash(f) % 40;
        for (int t = 0; t < 240; t++) frames[f][t] = 20 * (t % period[f]) + hash(n + f * 240 + t) % 900;
    }
    long right = 0, voiced = 0, total = 0;
    for (int f = 0; f < n; f++) {
        int found = 0, least = 1 << 30, sum = 0;
        for (int lag = 32; lag < 80; lag++) {
            int difference = 0;
            for (int t = 0; t < 160; t++) difference += abs(frames[f][t] - frames[f][t + lag]);
            if (difference < least) least = difference, found = lag;
            sum += difference;
        }
        right += found == period[f];
        if (3 * 48 * least < 2 * sum) voiced += found;
        total += least;
    }
    printf("%ld %ld %ld\n", right, voiced, total);
    return 0;
}
