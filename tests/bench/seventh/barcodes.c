// Assigns N sequencing reads to 24 samples by the nearest barcode, and totals the bases and the GC of each sample.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { SAMPLES = 24, TAG = 8 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    char codes[SAMPLES][TAG];
    for (int s = 0; s < SAMPLES; s++)
        for (int c = 0; c < TAG; c++) codes[s][c] = "ACGT"[hash(s * TAG + c) % 4];
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + TAG + 20 + hash(1001 + 2 * i) % 40;
    char *reads = malloc(start[n]);
    for (int i = 0, k = 11 * n; i < n; i++) {
        int owner = hash(1000 + 2 * i) % SAMPLES;
        for (int c = 0; c < TAG; c++) reads[start[i] + c] = hash(3 * n + i * TAG + c) % 15 ? codes[owner][c] : 'N';
        for (int c = start[i] + TAG; c < start[i + 1]; c++) reads[c] = "ACGT"[hash(k++) % 4];
    }
    long good = 0, errors = 0, bases[SAMPLES] = {0}, gc[SAMPLES] = {0}, most = 0, baseSum = 0, gcSum = 0;
    for (int i = 0; i < n; i++) {
        int least = TAG + 1, ties = 0, sample = 0;
        for (int s = 0; s < SAMPLES; s++) {
            int distance = 0;
            for (int c = 0; c < TAG; c++) distance += reads[start[i] + c] != codes[s][c];
            if (distance < least) least = distance, sample = s, ties = 1;
            else if (distance == least) ties++;
        }
        errors += least;
        if (least > 1 || ties > 1) continue;
        good++, bases[sample] += start[i + 1] - start[i] - TAG;
        for (int c = start[i] + TAG; c < start[i + 1]; c++) gc[sample] += reads[c] == 'G' || reads[c] == 'C';
    }
    for (int s = 0; s < SAMPLES; s++) {
        if (bases[s] > most) most = bases[s];
        baseSum += s * bases[s], gcSum += s * gc[s];
    }
    printf("%ld %ld %ld %ld %ld\n", good, errors, most, baseSum, gcSum);
    return 0;
}
