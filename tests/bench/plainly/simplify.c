/* Simplify a track of N points by Douglas and Peucker's method, in legs of 1,000 points. */
#include "../unseen/rnd.h"
enum { LEG = 1000, TOLERANCE = 12 };
static long *x, *y, calls;
static char *keep;

static void simplify(long from, long to) {
    if (to <= from + 1) return;
    calls++;
    long dx = x[to] - x[from], dy = y[to] - y[from], widest = 0, farthest = from;
    for (long i = from + 1; i < to; i++) {
        long size = labs(dx * (y[i] - y[from]) - dy * (x[i] - x[from]));
        if (size > widest) widest = size, farthest = i;
    }
    if (widest * widest > TOLERANCE * TOLERANCE * (dx * dx + dy * dy)) {
        keep[farthest] = 1;
        simplify(from, farthest);
        simplify(farthest, to);
    }
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), climb = 0, kept = 1;
    x = calloc(n + 1, sizeof *x), y = calloc(n + 1, sizeof *y), keep = calloc(n + 1, 1);
    for (long i = 1; i <= n; i++) x[i] = x[i - 1] + 1 + rnd(2 * i) % 9, y[i] = y[i - 1] + rnd(1 + 2 * i) % 21 - 10;
    keep[1] = 1;
    for (long start = 1, stop; start < n; start = stop) {
        stop = start + LEG < n ? start + LEG : n;
        keep[stop] = 1;
        simplify(start, stop);
    }
    if (!keep[1] || !keep[n]) return fputs("an end of the track was dropped\n", stderr), 1;
    for (long i = 2, last = 1; i <= n; i++)
        if (keep[i]) climb += labs(y[i] - y[last]), kept++, last = i;
    printf("%ld\n", climb + 3 * kept + 7 * calls);
}
