// Finds the days that each of N patients went without medicine between refills, with unused pills carried over.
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
    for (int p = 0; p < n; p++) start[p + 1] = start[p] + 1 + hash(p) % 16;
    int *day = malloc(start[n] * sizeof *day), *supply = malloc(start[n] * sizeof *supply);
    const int packs[] = {28, 30, 30, 90};
    for (int p = 0; p < n; p++)
        for (int k = start[p], now = 0; k < start[p + 1]; k++) {
            int h = hash(n + k);
            day[k] = now += 15 + h % 60;
            supply[k] = packs[h / 60 % 4];
        }
    long adherent = 0, missed = 0, lapsed = 0, longests = 0;
    for (int p = 0; p < n; p++) {
        int empty = day[start[p]], bought = 0, longest = 0;
        for (int k = start[p]; k < start[p + 1]; k++) {
            int gap = day[k] > empty ? day[k] - empty : 0;
            missed += gap;
            if (gap > longest) longest = gap;
            empty += gap + supply[k];
            bought += supply[k];
        }
        adherent += 10 * bought >= 9 * (empty - day[start[p]]);
        lapsed += longest > 30;
        longests += longest;
    }
    printf("%ld %ld %ld %ld\n", adherent, missed, lapsed, longests);
    return 0;
}
