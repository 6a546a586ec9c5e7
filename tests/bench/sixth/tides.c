// Predicts the tide at twelve ports for N steps of six minutes from eight harmonics, and counts high waters and floods.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { PORTS = 12, WAVES = 8 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const double degrees[WAVES] = {28.9841042, 30, 28.4397295, 30.0821373, 15.0410686, 13.9430356, 14.9589314, 13.3986609};
    double a[PORTS][WAVES], b[PORTS][WAVES], *level = malloc(sizeof *level * PORTS * n);
    for (int p = 0; p < PORTS; p++)
        for (int k = 0; k < WAVES; k++) {
            double amplitude = 5 + hash(p * WAVES + k) % 60, phase = M_PI / 180 * (hash(1000 + p * WAVES + k) % 360);
            a[p][k] = amplitude * cos(phase);
            b[p][k] = amplitude * sin(phase);
        }
    for (int t = 0; t < n; t++) {
        double c[WAVES], s[WAVES];
        for (int k = 0; k < WAVES; k++) {
            double angle = 0.1 * t * (M_PI / 180 * degrees[k]);
            c[k] = cos(angle);
            s[k] = sin(angle);
        }
        for (int p = 0; p < PORTS; p++) {
            double sum = 0;
            for (int k = 0; k < WAVES; k++) sum += a[p][k] * c[k] + b[p][k] * s[k];
            level[p * n + t] = sum;
        }
    }
    long highs = 0, ranges = 0, floods = 0;
    for (int p = 0; p < PORTS; p++) {
        double *h = level + p * n, low = h[0], high = h[0];
        for (int t = 0; t < n; t++) {
            if (h[t] < low) low = h[t];
            if (h[t] > high) high = h[t];
            floods += h[t] > 150;
            if (t > 0 && t + 1 < n && h[t - 1] < h[t] && h[t] >= h[t + 1]) highs++;
        }
        ranges += (long)(high - low);
    }
    printf("%ld %ld %ld\n", highs, ranges, floods);
    return 0;
}
