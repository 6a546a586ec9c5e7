// Prices N American put options on binomial trees of 100 steps.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 100 };

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double *spot = malloc(n * sizeof *spot), *strike = malloc(n * sizeof *strike);
    double *volatility = malloc(n * sizeof *volatility);
    for (int i = 0; i < n; i++) {
        spot[i] = 80 + hash(i + 1) % 41;
        strike[i] = 90 + hash(n + i + 1) % 21;
        volatility[i] = 0.1 + 0.01 * (hash(2 * n + i + 1) % 40);
    }
    double growth = exp(0.04 / STEPS), total = 0, most = 0;
    long dear = 0;
    for (int i = 0; i < n; i++) {
        double up = exp(volatility[i] / sqrt(STEPS));
        double p = (growth - 1 / up) / (up - 1 / up);
        double price[STEPS + 1], value[STEPS + 1];
        for (int k = 0; k <= STEPS; k++) {
            price[k] = spot[i] * pow(up, 2 * k - STEPS);
            value[k] = strike[i] > price[k] ? strike[i] - price[k] : 0;
        }
        for (int nodes = STEPS; nodes > 0; nodes--)
            for (int k = 0; k < nodes; k++) {
                price[k] *= up;
                double hold = (p * value[k + 1] + (1 - p) * value[k]) / growth;
                double exercise = strike[i] - price[k];
                value[k] = hold > exercise ? hold : exercise;
            }
        total += value[0];
        if (value[0] > most) most = value[0];
        dear += value[0] > 10.5;
    }
    printf("%ld %ld %ld\n", (long)total, (long)(100 * most), dear);
    return 0;
}
