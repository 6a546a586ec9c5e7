// Trains a naive Bayes classifier on N patients' yes-or-no symptoms, and scores it on them.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { F = 48, C = 10 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    unsigned rate[C][F];
    for (int c = 0; c < C; c++)
        for (int f = 0; f < F; f++) rate[c][f] = 30 + hash(900000000 + c * F + f) % 30;
    int *label = malloc(n * sizeof *label);
    uint8_t (*x)[F] = malloc(n * sizeof *x);
    for (int i = 0; i < n; i++) {
        label[i] = hash(800000000 + i) % C;
        for (int f = 0; f < F; f++) x[i][f] = rate[label[i]][f] > hash(i * F + f) % 100;
    }

    int size[C] = {0}, seen[C][F] = {{0}};
    for (int i = 0; i < n; i++) {
        size[label[i]]++;
        for (int f = 0; f < F; f++) seen[label[i]][f] += x[i][f];
    }
    double bias[C], weight[C][F];
    for (int c = 0; c < C; c++) {
        bias[c] = log(size[c] + 1);
        for (int f = 0; f < F; f++) {
            double p = (1.0 + seen[c][f]) / (size[c] + 2);
            bias[c] += log(1 - p);
            weight[c][f] = log(p / (1 - p));
        }
    }
    long confusion[C][C] = {{0}}, guesses = 0;
    for (int i = 0; i < n; i++) {
        int guess = 0;
        double best = -INFINITY;
        for (int c = 0; c < C; c++) {
            double score = bias[c];
            for (int f = 0; f < F; f++) score += x[i][f] * weight[c][f];
            if (score > best) {
                best = score;
                guess = c;
            }
        }
        confusion[label[i]][guess]++;
        guesses += guess;
    }
    long right = 0, worst = 0;
    for (int a = 0; a < C; a++)
        for (int b = 0; b < C; b++) {
            if (a == b) right += confusion[a][b];
            else if (confusion[a][b] > worst) worst = confusion[a][b];
        }
    printf("%ld %ld %ld\n", right, worst, guesses);
    return 0;
}
