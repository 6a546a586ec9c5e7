// Finds the key of each of N tunes from its pitch classes, and looks for a motif in any transposition.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int t = 0; t < n; t++) start[t + 1] = start[t] + 8 + hash(t) % 40;
    int *notes = malloc(start[n] * sizeof *notes), profiles[12][12];
    for (int t = 0; t < n; t++)
        for (int k = start[t], pitch = 60; k < start[t + 1]; k++) notes[k] = pitch += hash(n + k) % 7 - 3;
    const int major[12] = {6, 2, 3, 2, 4, 4, 2, 5, 2, 4, 2, 3};
    for (int key = 0; key < 12; key++)
        for (int c = 0; c < 12; c++) profiles[key][c] = major[(c + 12 - key) % 12];
    long keys = 0, quotes = 0, turns = 0, ranges = 0;
    for (int t = 0; t < n; t++) {
        int *tune = notes + start[t], length = start[t + 1] - start[t];
        int classes[12] = {0}, low = tune[0], high = tune[0], best = 0, most = -1, direction = 0;
        for (int k = 0; k < length; k++) {
            classes[(tune[k] % 12 + 12) % 12]++;
            if (tune[k] < low) low = tune[k];
            if (tune[k] > high) high = tune[k];
        }
        for (int key = 0; key < 12; key++) {
            int fit = 0;
            for (int c = 0; c < 12; c++) fit += classes[c] * profiles[key][c];
            if (fit > most) most = fit, best = key;
        }
        for (int k = 0; k + 3 < length; k++)
            if (tune[k + 1] - tune[k] == 2 && tune[k + 2] - tune[k + 1] == 2 && tune[k + 3] - tune[k + 2] == -1) {
                quotes++;
                break;
            }
        for (int k = 1; k < length; k++) {
            if (tune[k] == tune[k - 1]) continue;
            int now = tune[k] > tune[k - 1] ? 1 : -1;
            turns += now == -direction;
            direction = now;
        }
        keys += best;
        ranges += high - low;
    }
    printf("%ld %ld %ld %ld\n", keys, quotes, turns, ranges);
    return 0;
}
