// Values N pensions over forty years from a mortality table, and projects what the fund pays each year.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { YEARS = 40 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *age = malloc(n * sizeof *age), *pension = malloc(n * sizeof *pension);
    double *risk = malloc(n * sizeof *risk), mortality[120], discount[YEARS], paid[YEARS] = {0}, total = 0;
    for (int i = 0; i < n; i++) {
        age[i] = 55 + hash(i) % 25;
        risk[i] = (70 + hash(n + i) % 80) / 100.0;
        pension[i] = 500 + hash(2 * n + i) % 3000;
    }
    for (int a = 0; a < 120; a++) mortality[a] = 0.0005 + 0.00003 * pow(1.1, a);
    for (int y = 0; y < YEARS; y++) discount[y] = pow(1.03, -1 - y);
    long large = 0;
    for (int i = 0; i < n; i++) {
        double alive = 1, factor = 0;
        for (int y = 0; y < YEARS; y++) {
            double q = risk[i] * mortality[age[i] + y];
            alive *= 1 - (q < 0.9 ? q : 0.9);
            factor += alive * discount[y];
            paid[y] += pension[i] * alive;
        }
        total += pension[i] * factor;
        large += pension[i] * factor > 30000;
    }
    printf("%ld %ld %ld %ld %ld %ld\n", (long)(total / 1000), large, (long)(paid[0] / 1000), (long)(paid[9] / 1000),
           (long)(paid[19] / 1000), (long)(paid[39] / 1000));
    return 0;
}
