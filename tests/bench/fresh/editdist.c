// The edit distance between two texts of N letters, cell by cell, keeping two rows of the table.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    char *a = NEW(char, n), *b = NEW(char, n);
    for (long i = 0; i < n; i++) { a[i] = "acgt"[hash(i + 1) % 4]; b[i] = "acgt"[hash(n + i + 1) % 4]; }
    long *old = NEW(long, n + 1), *new = NEW(long, n + 1);
    for (long j = 0; j <= n; j++) old[j] = j;
    for (long i = 0; i < n; i++) {
        new[0] = i + 1;
        for (long j = 0; j < n; j++) new[j + 1] = MIN(old[j] + (a[i] != b[j]), 1 + MIN(old[j + 1], new[j]));
        long *t = old; old = new; new = t;
    }
    printf("%ld\n", old[n]);
    return 0;
}
