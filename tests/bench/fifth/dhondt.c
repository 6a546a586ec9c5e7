// Shares out the seats of N districts among six parties by D'Hondt's table of quotients, with a 5% threshold.
#include <stdio.h>
#include <stdlib.h>

enum { PARTIES = 6, MOST = 10 };

typedef struct { double value; int place; } Quotient;

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int falling(const void *a, const void *b) {
    const Quotient *x = a, *y = b;
    if (x->value != y->value) return x->value > y->value ? -1 : 1;
    return x->place - y->place;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const int strength[PARTIES] = {9, 7, 5, 3, 2, 1};
    int (*votes)[PARTIES] = malloc(n * sizeof *votes), *seats = malloc(n * sizeof *seats);
    for (int d = 0; d < n; d++) {
        for (int p = 0; p < PARTIES; p++) votes[d][p] = strength[p] * (100 + hash(d * PARTIES + p) % 5000);
        seats[d] = 3 + hash(n * PARTIES + d) % 8;
    }
    long totals[PARTIES] = {0}, majorities = 0, wasted = 0;
    for (int d = 0; d < n; d++) {
        int cast = 0, won[PARTIES] = {0};
        Quotient table[PARTIES * MOST];
        for (int p = 0; p < PARTIES; p++) cast += votes[d][p];
        for (int p = 0; p < PARTIES; p++) {
            double counted = 20 * votes[d][p] >= cast ? votes[d][p] : 0;
            for (int k = 0; k < MOST; k++) table[p * MOST + k] = (Quotient){counted / (k + 1), p * MOST + k};
        }
        qsort(table, PARTIES * MOST, sizeof *table, falling);
        for (int s = 0; s < seats[d]; s++) won[table[s].place / MOST]++;
        for (int p = 0; p < PARTIES; p++) {
            totals[p] += won[p];
            majorities += 2 * won[p] > seats[d];
            if (!won[p]) wasted += votes[d][p];
        }
    }
    for (int p = 0; p < PARTIES; p++) printf("%ld ", totals[p]);
    printf("%ld %ld\n", majorities, wasted);
    return 0;
}
