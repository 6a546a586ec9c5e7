// Fits the abilities of N pupils and the difficulties of 40 questions by the Rasch model, in ten damped Newton steps.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { ITEMS = 40 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    char (*right)[ITEMS] = malloc(n * sizeof *right);
    long score = 0, strong = 0;
    for (int p = 0; p < n; p++) {
        int skill = hash(n * ITEMS + p) % 60;
        for (int i = 0; i < ITEMS; i++) score += right[p][i] = hash(p * ITEMS + i) % 100 < 40 + skill - i;
    }
    double *ability = calloc(n, sizeof *ability), hard[ITEMS] = {0};
    for (int step = 0; step < 10; step++) {
        double itemMiss[ITEMS] = {0}, itemInfo[ITEMS] = {0}, sum = 0;
        for (int p = 0; p < n; p++) {
            double miss = 0, info = 0;
            for (int i = 0; i < ITEMS; i++) {
                double chance = 1 / (1 + exp(hard[i] - ability[p]));
                double m = right[p][i] - chance, v = chance * (1 - chance);
                miss += m, info += v, itemMiss[i] += m, itemInfo[i] += v;
            }
            ability[p] += 0.7 * (miss - 0.1 * ability[p]) / (0.1 + info);
        }
        for (int i = 0; i < ITEMS; i++) sum += hard[i] -= 0.7 * (itemMiss[i] + 0.1 * hard[i]) / (0.1 + itemInfo[i]);
        for (int i = 0; i < ITEMS; i++) hard[i] -= sum / ITEMS;
    }
    double abilities = 0, hards = 0, hardest = -1e300;
    for (int p = 0; p < n; p++) strong += ability[p] > 1, abilities += fabs(ability[p]);
    for (int i = 0; i < ITEMS; i++) hards += fabs(hard[i]), hardest = fmax(hardest, hard[i]);
    printf("%ld %ld %ld %ld %ld\n", score, strong, (long)(0.5 + 1000 * abilities / n), (long)(0.5 + 1000 * hards),
           (long)(0.5 + 1000 * hardest));
    return 0;
}
