// Estimates the yield of N turbines over 36 wind directions, with Jensen's model of their wakes.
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
    double *x = malloc(n * sizeof *x), *y = malloc(n * sizeof *y), *yield = calloc(n, sizeof *yield);
    for (int i = 0; i < n; i++) {
        x[i] = 400 * (i % 20) + hash(2 * i) % 20000 / 101.0;
        y[i] = 400 * (i / 20) + hash(2 * i + 1) % 20000 / 103.0;
    }
    int weak = 0, worst = 0;
    for (int d = 0; d < 36; d++) {
        double a = M_PI * (d + 0.3) / 18, c = cos(a), s = sin(a);
        for (int i = 0; i < n; i++) {
            double squares = 0;
            for (int j = 0; j < n; j++) {
                double dx = x[i] - x[j], dy = y[i] - y[j];
                double down = dx * c + dy * s, across = fabs(dy * c - dx * s), radius = 50 + 0.05 * down;
                if (down > 0 && across < radius) {
                    double loss = 0.6 * (50 / radius) * (50 / radius);
                    squares += loss * loss;
                }
            }
            double speed = (8 + d % 5) * (1 - sqrt(squares)), power = fmin(3000, 2 * speed * speed * speed);
            yield[i] += (1 + hash(d) % 7) * power;
            weak += power < 700;
        }
    }
    double total = 0, most = 0;
    for (int i = 0; i < n; i++) {
        total += yield[i];
        if (yield[i] < yield[worst]) worst = i;
        if (yield[i] > most) most = yield[i];
    }
    printf("%ld %ld %ld %d %d\n", (long)(0.5 + total), (long)(0.5 + yield[worst]), (long)(0.5 + most), worst, weak);
    return 0;
}
