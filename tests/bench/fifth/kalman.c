// Tracks a moving target through N noisy readings with a Kalman filter that rejects outliers.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *truth = malloc(n * sizeof *truth);
    double *readings = malloc(n * sizeof *readings);
    for (int i = 0; i < n; i++) {
        truth[i] = abs(2000 - (i + 1) % 4000);
        double noise = (hash(i + 1) % 1001 - 500) / 100.0;
        readings[i] = truth[i] + noise + 80 * (hash(n + i + 1) % 50 == 0);
    }
    double x = 2000, v = 0, pxx = 100, pxv = 0, pvv = 10, error = 0;
    long rejected = 0;
    for (int i = 0; i < n; i++) {
        x += v;
        pxx += 2 * pxv + pvv + 0.05;
        pxv += pvv + 0.1;
        pvv += 0.2;
        double residual = readings[i] - x, s = pxx + 9;
        if (residual * residual > 16 * s) {
            rejected++;
        } else {
            double kx = pxx / s, kv = pxv / s;
            x += kx * residual;
            v += kv * residual;
            pvv -= kv * pxv;
            pxv *= 1 - kx;
            pxx *= 1 - kx;
        }
        error += fabs(x - truth[i]);
    }
    printf("%ld %ld %ld\n", rejected, (long)(error / 10), (long)floor(x));
    return 0;
}
