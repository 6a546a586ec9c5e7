// Projects the population of N regions, by sex and year of age, 60 years ahead, with births, deaths and moves.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { AGES = 90 };

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double (*people)[2][AGES] = malloc(n * sizeof *people), *local = malloc(n * sizeof *local);
    for (int r = 0; r < n; r++) {
        for (int s = 0; s < 2; s++)
            for (int a = 0; a < AGES; a++) people[r][s][a] = 500 + hash((r * 2 + s) * AGES + a) % 500;
        local[r] = 0.8 + 0.01 * (hash(n * 180 + r) % 41);
    }
    const double frailty[2] = {0.00003, 0.00005}, share[2] = {0.488, 0.512};
    double survival[2][AGES], fertility[AGES], mobility[AGES];
    for (int a = 0; a < AGES; a++) {
        for (int s = 0; s < 2; s++) survival[s][a] = 1 - frailty[s] * exp(0.09 * a);
        fertility[a] = 0.0006 * fmax(0, 144 - (a - 29) * (a - 29));
        mobility[a] = 0.05 / (1 + 0.1 * abs(a - 24));
    }
    for (int year = 0; year < 60; year++) {
        double pool[2][AGES] = {{0}};
        for (int r = 0; r < n; r++) {
            double births = 0;
            for (int a = 0; a < AGES; a++) births += people[r][0][a] * fertility[a];
            births *= local[r];
            for (int s = 0; s < 2; s++) {
                double *p = people[r][s];
                for (int a = AGES - 1; a > 0; a--) p[a] = p[a - 1] * survival[s][a - 1];
                p[0] = births * share[s];
                for (int a = 0; a < AGES; a++) {
                    double leaving = p[a] * mobility[a];
                    p[a] -= leaving;
                    pool[s][a] += leaving;
                }
            }
        }
        for (int s = 0; s < 2; s++)
            for (int a = 0; a < AGES; a++) pool[s][a] /= n;
        for (int r = 0; r < n; r++)
            for (int s = 0; s < 2; s++)
                for (int a = 0; a < AGES; a++) people[r][s][a] += pool[s][a];
    }
    double bands[3] = {0}, largest = 0;
    for (int r = 0; r < n; r++) {
        double region = 0;
        for (int s = 0; s < 2; s++)
            for (int a = 0; a < AGES; a++) {
                bands[(a >= 20) + (a >= 65)] += people[r][s][a];
                region += people[r][s][a];
            }
        if (region > largest) largest = region;
    }
    for (int b = 0; b < 3; b++) printf("%ld ", (long)(bands[b] / 100));
    printf("%ld\n", (long)(largest / 100));
    return 0;
}
