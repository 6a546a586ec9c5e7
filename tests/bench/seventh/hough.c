// Finds the strongest straight line among N edge points by the Hough transform.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { ANGLES = 180, BINS = 1450 };

static int votes[ANGLES][BINS];

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *x = malloc(n * sizeof *x), *y = malloc(n * sizeof *y);
    for (int i = 0; i < n; i++) {
        x[i] = hash(3 * i) % 512;
        y[i] = hash(3 * i + 2) % 10 == 0 ? 100 + x[i] / 2 : hash(3 * i + 1) % 512;
    }
    for (int a = 0; a < ANGLES; a++) {
        double theta = M_PI * a / ANGLES;
        int c = floor(0.5 + 1024 * cos(theta)), s = floor(0.5 + 1024 * sin(theta));
        for (int i = 0; i < n; i++) votes[a][(725 * 1024 + c * x[i] + s * y[i]) / 1024]++;
    }
    int peak = -1, angle = 0, bin = 0;
    long tops = 0, squares = 0;
    for (int a = 0; a < ANGLES; a++) {
        int top = 0;
        for (int b = 0; b < BINS; b++) {
            int v = votes[a][b];
            if (v > peak) peak = v, angle = a, bin = b;
            if (v > top) top = v;
            squares += (long)v * v;
        }
        tops += top;
    }
    printf("%d %d %d %ld %ld\n", peak, angle, bin, tops, squares);
    return 0;
}
