// Finds the shortest feedback shift register for each of N key streams of 128 bits, by Berlekamp and Massey's method.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { BITS = 128 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    char (*streams)[BITS] = malloc(n * sizeof *streams);
    for (int k = 0; k < n; k++)
        for (int i = 0; i < BITS; i++) streams[k][i] = hash(k * BITS + i) / 64 % 2;
    long lengths = 0, jumps = 0, taps = 0;
    int least = BITS, most = 0;
    for (int k = 0; k < n; k++) {
        char c[BITS + 1] = {1}, b[BITS + 1] = {1}, t[BITS + 1];
        int l = 0, m = 1;
        for (int i = 0; i < BITS; i++, m++) {
            int miss = 0;
            for (int j = 0; j <= l; j++) miss ^= c[j] & streams[k][i - j];
            if (!miss) continue;
            memcpy(t, c, sizeof c);
            for (int j = m; j <= BITS; j++) c[j] ^= b[j - m];
            if (i >= 2 * l) {
                l = i + 1 - l, m = 0, jumps++;
                memcpy(b, t, sizeof t);
            }
        }
        for (int j = 0; j <= BITS; j++) taps += c[j];
        lengths += l;
        if (l < least) least = l;
        if (l > most) most = l;
    }
    printf("%ld %ld %ld %d %d\n", lengths, jumps, taps, least, most);
    return 0;
}
