// Integrates N resonance peaks by adaptive Simpson recursion: the sum of the areas in thousandths, and the calls made.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

#include <math.h>

static double mid, width;
static long calls;

static double f(double x) { return 1 / (width + (x - mid) * (x - mid)); }
static double rule(double a, double b) { return (b - a) / 6 * (f(a) + (4 * f((a + b) / 2) + f(b))); }

static double adapt(double a, double b) {
    calls++;
    double m = (a + b) / 2, halves = rule(a, m) + rule(m, b);
    if (fabs(halves - rule(a, b)) < 1e-7) return halves;
    return adapt(a, m) + adapt(m, b);
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), sum = 0;
    for (long i = 1; i <= n; i++) {
        mid = hash(i) % 1000 / 1000.0;
        width = (1 + hash(n + i) % 100) / 10000.0;
        sum += (long)(1000 * adapt(0, 1));
    }
    printf("%ld %ld\n", sum, calls);
}
