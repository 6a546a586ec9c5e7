// Finds the output that N sectors of an economy need to meet eight final demands, by iterating the Leontief model.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { CASES = 8 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double *a = malloc(sizeof *a * n * n), *demand = malloc(sizeof *demand * CASES * n);
    double *output = malloc(sizeof *output * CASES * n), *next = malloc(sizeof *next * CASES * n);
    for (int i = 0; i < n * n; i++) a[i] = hash(i) % 100 / (80.0 * n);
    for (int i = 0; i < CASES * n; i++) output[i] = demand[i] = 100 + hash(n * n + i) % 900;
    for (int round = 0; round < 40; round++) {
        for (int c = 0; c < CASES; c++)
            for (int i = 0; i < n; i++) {
                double sum = 0;
                for (int j = 0; j < n; j++) sum += output[c * n + j] * a[i * n + j];
                next[c * n + i] = demand[c * n + i] + sum;
            }
        double *swap = output;
        output = next;
        next = swap;
    }
    for (int c = 0; c < CASES; c++) {
        double sum = 0;
        for (int i = 0; i < n; i++) sum += output[c * n + i];
        printf("%ld ", (long)sum);
    }
    int largest = 0;
    double most = 0;
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int c = 0; c < CASES; c++) sum += output[c * n + i];
        if (sum > most) most = sum, largest = i;
    }
    printf("%d\n", largest);
    return 0;
}
