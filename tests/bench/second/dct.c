// Integer cosine transform and quantization of N blocks of 8 by 8 pixels: the nonzero coefficients, their magnitude, and the most in a block.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

#include <math.h>

int main(int argc, char **argv) {
    long n = atol(argv[1]), nonzero = 0, magnitude = 0, most = 0;
    int (*blocks)[8][8] = malloc(n * sizeof *blocks), c[8][8], q[8][8];
    for (long b = 0; b < n; b++)
        for (int i = 0; i < 8; i++)
            for (int j = 0; j < 8; j++) blocks[b][i][j] = hash(b * 64 + i * 8 + j) % 256 - 128;
    for (int i = 0; i < 8; i++)
        for (int j = 0; j < 8; j++) {
            c[i][j] = floor(0.5 + 64 * cos(M_PI * i * (2 * j + 1) / 16));
            q[i][j] = 16384 * (8 + 4 * (i + j));
        }
    for (long b = 0; b < n; b++) {
        int t[8][8], kept = 0;
        for (int i = 0; i < 8; i++)
            for (int j = 0; j < 8; j++) {
                int s = 0;
                for (int k = 0; k < 8; k++) s += c[i][k] * blocks[b][j][k];
                t[i][j] = s;
            }
        for (int i = 0; i < 8; i++)
            for (int j = 0; j < 8; j++) {
                int s = 0;
                for (int k = 0; k < 8; k++) s += c[i][k] * t[j][k];
                int level = abs(s) / q[i][j];
                kept += level != 0;
                magnitude += level;
            }
        nonzero += kept;
        if (kept > most) most = kept;
    }
    printf("%ld %ld %ld\n", nonzero, magnitude, most);
}
