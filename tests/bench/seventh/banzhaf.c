// Computes the Banzhaf voting power of ten shareholders in each of N companies, from all their coalitions.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { HOLDERS = 10, COALITIONS = 1 << HOLDERS };

static int in[COALITIONS][HOLDERS];

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*shares)[HOLDERS] = malloc(n * sizeof *shares);
    for (int c = 0; c < n; c++)
        for (int h = 0; h < HOLDERS; h++) {
            int root = 1 + hash(c * HOLDERS + h) % 30;
            shares[c][h] = root * root;
        }
    for (int k = 0; k < COALITIONS; k++)
        for (int h = 0; h < HOLDERS; h++) in[k][h] = k >> (HOLDERS - 1 - h) & 1;
    long wins = 0, allSwings = 0, dummies = 0, tops = 0, moment = 0;
    for (int c = 0; c < n; c++) {
        int total = 0, swings[HOLDERS] = {0}, sum = 0, top = 0;
        for (int h = 0; h < HOLDERS; h++) total += shares[c][h];
        for (int k = 0; k < COALITIONS; k++) {
            int votes = 0;
            for (int h = 0; h < HOLDERS; h++) votes += shares[c][h] * in[k][h];
            if (2 * votes > total) {
                wins++;
                for (int h = 0; h < HOLDERS; h++) swings[h] += 2 * in[k][h] - 1;
            }
        }
        for (int h = 0; h < HOLDERS; h++) sum += swings[h], dummies += !swings[h];
        for (int h = 0; h < HOLDERS; h++) {
            int power = 10000 * swings[h] / sum;
            if (power > top) top = power;
            moment += h * power;
        }
        allSwings += sum, tops += top;
    }
    printf("%ld %ld %ld %ld %ld\n", wins, allSwings, dummies, tops, moment);
    return 0;
}
