// Fits a logistic regression to N samples of 16 features by 40 steps of gradient descent.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { D = 16 };

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static double predict(const double *x, const double *w, double bias) {
    double z = bias;
    for (int j = 0; j < D; j++) z += x[j] * w[j];
    return 1 / (1 + exp(-z));
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double (*x)[D] = malloc(n * sizeof *x);
    int *y = malloc(n * sizeof *y), truth[D];
    for (int j = 0; j < D; j++) truth[j] = hash(1001 + j) % 9 - 4;
    for (int i = 0; i < n; i++) {
        int score = hash(n * D + i + 1) % 601 - 300;
        for (int j = 0; j < D; j++) {
            int raw = hash(i * D + j + 1) % 201 - 100;
            score += raw * truth[j];
            x[i][j] = raw / 100.0;
        }
        y[i] = score > 0;
    }
    double w[D] = {0}, bias = 0;
    for (int step = 0; step < 40; step++) {
        double gradient[D] = {0}, sum = 0;
        for (int i = 0; i < n; i++) {
            double error = predict(x[i], w, bias) - y[i];
            for (int j = 0; j < D; j++) gradient[j] += error * x[i][j];
            sum += error;
        }
        for (int j = 0; j < D; j++) w[j] -= 2 * gradient[j] / n;
        bias -= 2 * sum / n;
    }
    long right = 0;
    double loss = 0, norm = 0;
    for (int i = 0; i < n; i++) {
        double p = predict(x[i], w, bias);
        right += y[i] == (p > 0.5);
        loss -= log(y[i] ? p : 1 - p);
    }
    for (int j = 0; j < D; j++) norm += fabs(w[j]);
    printf("%ld %ld %ld\n", right, (long)loss, (long)(1000 * norm));
    return 0;
}
