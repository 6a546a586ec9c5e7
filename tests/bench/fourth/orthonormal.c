// Makes N vectors of length 2N orthonormal by the modified Gram-Schmidt method.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int m = 2 * n;
    double (*a)[m] = malloc(n * sizeof *a);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) a[i][j] = (int)(hash(i * m + j + 1) % 201) - 100;

    double volume = 0;
    for (int k = 0; k < n; k++) {
        double square = 0;
        for (int j = 0; j < m; j++) square += a[k][j] * a[k][j];
        double length = sqrt(square);
        for (int j = 0; j < m; j++) a[k][j] /= length;
        for (int i = k + 1; i < n; i++) {
            double dot = 0;
            for (int j = 0; j < m; j++) dot += a[i][j] * a[k][j];
            for (int j = 0; j < m; j++) a[i][j] -= dot * a[k][j];
        }
        volume += log(length);
    }
    double total = 0;
    long large = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            total += fabs(a[i][j]);
            large += a[i][j] > 0.01;
        }
    printf("%ld %ld %ld\n", (long)(1000 * volume), (long)(100 * total), large);
    return 0;
}
