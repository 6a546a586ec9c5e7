// The score and last state of the best path of a hidden Markov model with 48 states over N symbols, by max-plus products.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

enum { S = 48 };

int main(int argc, char **argv) {
    long n = atol(argv[1]), into[S][S], emit[16][S], v[S] = {0}, next[S], sum = 0;
    for (int i = 0; i < S; i++)
        for (int j = 0; j < S; j++) into[j][i] = -(hash(i * S + j + 1) % 1000);
    for (int o = 0; o < 16; o++)
        for (int j = 0; j < S; j++) emit[o][j] = -(hash(5001 + o * S + j) % 500);
    for (long t = 1; t <= n; t++) {
        int o = hash(10000 + t) % 16;
        for (int j = 0; j < S; j++) {
            long best = -(1L << 60);
            for (int i = 0; i < S; i++)
                if (into[j][i] + v[i] > best) best = into[j][i] + v[i];
            next[j] = best + emit[o][j];
        }
        memcpy(v, next, sizeof v);
    }
    int last = 0;
    for (int j = 0; j < S; j++) {
        sum += v[j];
        if (v[j] > v[last]) last = j;
    }
    printf("%ld %d %ld\n", -v[last], last + 1, -sum);
}
