// Rolls up a cube of units sold, by N shops, 120 products and 52 weeks, along each of its axes.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long (*u)[120][52] = calloc(n, sizeof *u), price[120], week[52] = {0};
    static long peak[120][52];
    for (long s = 0; s < n; s++)
        for (int p = 0; p < 120; p++)
            for (int w = 0; w < 52; w++) u[s][p][w] = hash((s * 120 + p) * 52 + w + 1) % 40;
    for (int p = 0; p < 120; p++) price[p] = 1 + hash(7 * (p + 1)) % 90;
    long best = 0, weeks = 0, peaks = 0, halfway = 0, rises = 0;
    for (long s = 0; s < n; s++) {
        long shop = 0;
        for (int p = 0; p < 120; p++) {
            long *v = u[s][p], year = 0, run = 0;
            for (int w = 0; w < 52; w++) {
                shop += v[w] * price[p];
                week[w] += v[w] * price[p];
                peak[p][w] = MAX(peak[p][w], v[w]);
                year += v[w];
            }
            halfway++;
            for (int w = 0; w < 52; w++) { run += v[w]; halfway += 2 * run < year; }
            for (int w = 1; w < 52; w++) rises += v[w - 1] < v[w];
        }
        best = MAX(best, shop);
    }
    for (int w = 0; w < 52; w++) {
        weeks += week[w] * (w + 1);
        for (int p = 0; p < 120; p++) peaks += peak[p][w];
    }
    printf("%ld %ld %ld %ld %ld\n", best, weeks, peaks, halfway, rises);
    return 0;
}
