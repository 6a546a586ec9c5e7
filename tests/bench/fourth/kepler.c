// Solves Kepler's equation for N comets by Newton's method, and sums their distances from the sun.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static long rounds;

static double anomaly(double e, double m) {
    double r = M_PI, step;
    do {
        step = (r - e * sin(r) - m) / (1 - e * cos(r));
        r -= step;
        rounds++;
    } while (fabs(step) >= 1e-7);
    return r;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    double *eccentricity = malloc(n * sizeof(double)), *mean = malloc(n * sizeof(double));
    for (int i = 0; i < n; i++) {
        eccentricity[i] = hash(i + 1) % 950 / 1000.0;
        mean[i] = (1 + hash(500000001 + i) % 6282) / 1000.0;
    }

    double total = 0;
    long near = 0;
    for (int i = 0; i < n; i++) {
        double radius = 1 - eccentricity[i] * cos(anomaly(eccentricity[i], mean[i]));
        total += radius;
        near += radius < 0.5;
    }
    printf("%ld %ld %ld\n", rounds, (long)(100 * total), near);
    return 0;
}
