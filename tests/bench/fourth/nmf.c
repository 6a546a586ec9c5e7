// Factors a table of N viewers' ratings into two non-negative matrices by multiplicative updates.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { M = 120, K = 8 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int (*v)[M] = malloc(n * sizeof *v);
    double (*w)[K] = malloc(n * sizeof *w);
    double h[K][M];
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < M; j++) v[i][j] = 1 + hash(i * M + j) % 5;
        for (int k = 0; k < K; k++) w[i][k] = (1 + hash(50000000 + i * K + k) % 100) / 100.0;
    }
    for (int k = 0; k < K; k++)
        for (int j = 0; j < M; j++) h[k][j] = (1 + hash(90000000 + k * M + j) % 100) / 100.0;

    for (int step = 0; step < 20; step++) {
        double wv[K][M] = {{0}}, ww[K][K] = {{0}}, wwh[K][M] = {{0}}, hh[K][K] = {{0}};
        for (int i = 0; i < n; i++)
            for (int k = 0; k < K; k++) {
                for (int j = 0; j < M; j++) wv[k][j] += w[i][k] * v[i][j];
                for (int l = 0; l < K; l++) ww[k][l] += w[i][k] * w[i][l];
            }
        for (int k = 0; k < K; k++)
            for (int l = 0; l < K; l++)
                for (int j = 0; j < M; j++) wwh[k][j] += ww[k][l] * h[l][j];
        for (int k = 0; k < K; k++)
            for (int j = 0; j < M; j++) h[k][j] *= wv[k][j] / wwh[k][j];
        for (int k = 0; k < K; k++)
            for (int l = 0; l < K; l++)
                for (int j = 0; j < M; j++) hh[k][l] += h[k][j] * h[l][j];
        for (int i = 0; i < n; i++) {
            double ratio[K];
            for (int k = 0; k < K; k++) {
                double top = 0, bottom = 0;
                for (int j = 0; j < M; j++) top += v[i][j] * h[k][j];
                for (int l = 0; l < K; l++) bottom += w[i][l] * hh[l][k];
                ratio[k] = top / bottom;
            }
            for (int k = 0; k < K; k++) w[i][k] *= ratio[k];
        }
    }
    double error = 0;
    long near = 0, tastes = 0;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < M; j++) {
            double miss = v[i][j];
            for (int k = 0; k < K; k++) miss -= w[i][k] * h[k][j];
            error += miss * miss;
            near += fabs(miss) < 1;
        }
        int best = 0;
        for (int k = 1; k < K; k++)
            if (w[i][k] > w[i][best]) best = k;
        tastes += best;
    }
    printf("%ld %ld %ld\n", (long)error, near, tastes);
    return 0;
}
