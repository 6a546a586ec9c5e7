// Undoes the spill between eight dyes in N cells of a flow cytometer, and counts the cells of each phenotype.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { DYES = 8 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double m[DYES][2 * DYES];
    for (int r = 0; r < DYES; r++)
        for (int c = 0; c < DYES; c++) {
            m[r][c] = r == c ? 1 : (1 + hash(r * DYES + c) % 97) / 1000.0;
            m[r][DYES + c] = r == c;
        }
    for (int p = 0; p < DYES; p++) {
        double pivot = m[p][p];
        for (int c = 0; c < 2 * DYES; c++) m[p][c] /= pivot;
        for (int r = 0; r < DYES; r++) {
            double factor = m[r][p];
            if (r != p)
                for (int c = 0; c < 2 * DYES; c++) m[r][c] -= factor * m[p][c];
        }
    }
    int (*raw)[DYES] = malloc(n * sizeof *raw);
    double (*level)[DYES] = malloc(n * sizeof *level), mean[DYES] = {0}, gate[DYES] = {0};
    for (int i = 0; i < n; i++)
        for (int d = 0; d < DYES; d++) raw[i][d] = hash(64 + i * DYES + d) % 4096;
    for (int i = 0; i < n; i++)
        for (int d = 0; d < DYES; d++) {
            double sum = 0;
            for (int k = 0; k < DYES; k++) sum += raw[i][k] * m[d][DYES + k];
            level[i][d] = sum;
            mean[d] += sum;
        }
    for (int d = 0; d < DYES; d++) mean[d] /= n;
    long count[256] = {0}, gated = 0, most = 0, moment = 0;
    for (int i = 0; i < n; i++) {
        int type = 0;
        for (int d = 0; d < DYES; d++) type = 2 * type + (level[i][d] > mean[d]);
        count[type]++;
        if (level[i][0] > 2000 && level[i][1] < 1000) {
            gated++;
            for (int d = 0; d < DYES; d++) gate[d] += level[i][d];
        }
    }
    for (int t = 0; t < 256; t++) {
        if (count[t] > most) most = count[t];
        moment += t * count[t];
    }
    double means = 0, gates = 0;
    for (int d = 0; d < DYES; d++) means += mean[d], gates += gate[d] / (gated ? gated : 1);
    printf("%ld %ld %ld %ld %ld\n", most, moment, gated, (long)(0.5 + means), (long)(0.5 + gates));
    return 0;
}
