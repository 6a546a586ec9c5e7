// Translates the reverse complement of N reads of DNA to protein, and finds each one's longest stretch without a stop.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    const char *amino = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";
    const char complement[128] = {['A'] = 'T', ['C'] = 'G', ['G'] = 'C', ['T'] = 'A'};
    const int digit[128] = {['T'] = 0, ['C'] = 1, ['A'] = 2, ['G'] = 3};
    long *start = NEW(long, n + 1), total = 0, genes = 0, starts = 0;
    for (long i = 0; i < n; i++) start[i + 1] = start[i] + 3 * (10 + hash(19 * (i + 1)) % 40);
    unsigned char *t = NEW(unsigned char, start[n]);
    for (long i = 0; i < start[n]; i++) t[i] = "ACGT"[hash(i + 1) % 4];
    for (long i = 0; i < n; i++) {
        unsigned char other[150];
        long size = start[i + 1] - start[i], run = 0, longest = 0;
        for (long j = 0; j < size; j++) other[j] = complement[t[start[i + 1] - 1 - j]];
        for (long j = 0; j < size; j += 3) {
            char a = amino[16 * digit[other[j]] + 4 * digit[other[j + 1]] + digit[other[j + 2]]];
            run = a == '*' ? 0 : run + 1;
            longest = MAX(longest, run);
            starts += a == 'M';
        }
        total += longest;
        genes += longest >= 30;
    }
    printf("%ld %ld %ld\n", total, genes, starts);
    return 0;
}
