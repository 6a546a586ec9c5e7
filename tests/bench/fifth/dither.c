// Reduces an N by N colour picture to palettes of 2 to 6 levels a channel, by ordered dithering.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int bayer[8][8] = {{0, 2}, {3, 1}};
    for (int size = 2; size < 8; size *= 2)
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++) {
                int m = bayer[i][j] *= 4;
                bayer[i][j + size] = m + 2;
                bayer[i + size][j] = m + 3;
                bayer[i + size][j + size] = m + 1;
            }
    unsigned char *picture = malloc(3 * n * n);
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                int k = (c * n + i) * n + j;
                picture[k] = (hash(k) % 32 + (c + 1) * (i + j / 3)) % 256;
            }
    long commonest = 0, error = 0;
    for (int levels = 2; levels <= 6; levels++) {
        int uses[216] = {0}, shades[6], most = 0;
        for (int l = 0; l < levels; l++) shades[l] = 255 * l / (levels - 1);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                int colour = 0;
                for (int c = 0; c < 3; c++) {
                    int value = picture[(c * n + i) * n + j];
                    int level = (value * 64 * (levels - 1) / 255 + bayer[i % 8][j % 8]) / 64;
                    colour = colour * levels + level;
                    error += (value - shades[level]) * (value - shades[level]);
                }
                uses[colour]++;
            }
        for (int k = 0; k < 216; k++)
            if (uses[k] > most) most = uses[k];
        commonest += most;
    }
    printf("%ld %ld\n", commonest, error);
    return 0;
}
