// Squared Hausdorff and chamfer distances between two clouds of N points in 24 dimensions.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), worst = 0, sum_a = 0, sum_b = 0;
    long (*a)[24] = malloc(n * sizeof *a), (*b)[24] = malloc(n * sizeof *b), *to_a = malloc(n * sizeof *to_a);
    for (long i = 0; i < n; i++) {
        for (int k = 0; k < 24; k++) {
            a[i][k] = hash(24 * i + k + 1) % 10000;
            b[i][k] = hash(24 * n + 24 * i + k + 1) % 10000;
        }
        to_a[i] = 1L << 60;
    }
    for (long i = 0; i < n; i++) {
        long to_b = 1L << 60;
        for (long j = 0; j < n; j++) {
            long d = 0;
            for (int k = 0; k < 24; k++) d += (a[i][k] - b[j][k]) * (a[i][k] - b[j][k]);
            if (d < to_b) to_b = d;
            if (d < to_a[j]) to_a[j] = d;
        }
        sum_b += to_b;
        if (to_b > worst) worst = to_b;
    }
    for (long j = 0; j < n; j++) {
        sum_a += to_a[j];
        if (to_a[j] > worst) worst = to_a[j];
    }
    printf("%ld %ld %ld\n", worst, sum_b, sum_a);
}
