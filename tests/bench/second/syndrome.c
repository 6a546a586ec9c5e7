// Sends N messages in the Hamming (15,11) code over a noisy channel: the words corrected, and the words and bits still wrong.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), corrected = 0, words = 0, bits = 0;
    int data[11] = {3, 5, 6, 7, 9, 10, 11, 12, 13, 14, 15};
    char h[4][15], g[15][11];
    for (int r = 0; r < 4; r++)
        for (int j = 0; j < 15; j++) h[r][j] = (j + 1) >> (3 - r) & 1;
    for (int j = 0; j < 15; j++)
        for (int k = 0; k < 11; k++) g[j][k] = j + 1 == data[k];
    for (int r = 0; r < 4; r++)
        for (int k = 0; k < 11; k++) g[(8 >> r) - 1][k] = h[r][data[k] - 1];
    for (long i = 1; i <= n; i++) {
        char msg[11], got[15];
        int m = hash(i), e1 = hash(n + i) % 32, e2 = hash(2 * n + i) % 64, place = 0, wrong = 0;
        for (int k = 0; k < 11; k++) msg[k] = m >> (10 - k) & 1;
        for (int j = 0; j < 15; j++) {
            char bit = 0;
            for (int k = 0; k < 11; k++) bit ^= msg[k] & g[j][k];
            got[j] = bit ^ (e1 == j + 1) ^ (e2 == j + 1);
        }
        for (int r = 0; r < 4; r++) {
            char bit = 0;
            for (int j = 0; j < 15; j++) bit ^= got[j] & h[r][j];
            place = 2 * place + bit;
        }
        if (place) got[place - 1] ^= 1, corrected++;
        for (int k = 0; k < 11; k++) wrong += msg[k] != got[data[k] - 1];
        words += wrong > 0;
        bits += wrong;
    }
    printf("%ld %ld %ld\n", corrected, words, bits);
}
