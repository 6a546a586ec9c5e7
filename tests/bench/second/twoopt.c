// Shortens a round trip through N towns by 2-opt moves until none helps: its length before and after, and the moves.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int *x, *y;

static int dist(int a, int b) { return abs(x[a] - x[b]) + abs(y[a] - y[b]); }

static long length(const int *t, long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) sum += dist(t[i], t[i + 1]);
    return sum;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), moves = 0, old;
    int *t = calloc(n + 1, sizeof *t);
    x = malloc(n * sizeof *x), y = malloc(n * sizeof *y);
    for (long i = 0; i < n; i++) x[i] = hash(i + 1) % 10000, y[i] = hash(n + i + 1) % 10000, t[i] = i;
    long before = length(t, n);
    do {
        old = moves;
        for (long i = 0; i < n - 2; i++)
            for (long j = i + 2; j < n; j++)
                if (dist(t[i], t[j]) + dist(t[i + 1], t[j + 1]) < dist(t[i], t[i + 1]) + dist(t[j], t[j + 1])) {
                    for (long lo = i + 1, hi = j; lo < hi; lo++, hi--) {
                        int town = t[lo];
                        t[lo] = t[hi], t[hi] = town;
                    }
                    moves++;
                }
    } while (moves != old);
    printf("%ld %ld %ld\n", before, length(t, n), moves);
}
