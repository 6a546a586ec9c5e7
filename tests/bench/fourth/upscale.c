// Enlarges an N by N grey picture two and a half times by bilinear interpolation in fixed point.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    uint8_t (*pic)[n] = malloc(n * sizeof *pic);
    for (int y = 0; y < n; y++)
        for (int x = 0; x < n; x++) pic[y][x] = hash(y * n + x) % 256;

    int m = 5 * n / 2;
    int *low = malloc(m * sizeof *low), *part = malloc(m * sizeof *part);
    for (int i = 0; i < m; i++) {
        long at = 256L * (n - 1) * i / m;
        low[i] = at / 256;
        part[i] = at % 256;
    }
    int (*wide)[m] = malloc(n * sizeof *wide);
    uint8_t (*big)[m] = malloc(m * sizeof *big);
    for (int y = 0; y < n; y++)
        for (int x = 0; x < m; x++)
            wide[y][x] = pic[y][low[x]] * (256 - part[x]) + pic[y][low[x] + 1] * part[x];
    for (int y = 0; y < m; y++)
        for (int x = 0; x < m; x++)
            big[y][x] = (32768 + wide[low[y]][x] * (256 - part[y]) + wide[low[y] + 1][x] * part[y]) / 65536;

    long total = 0, bright = 0, diagonal = 0, rough = 0;
    for (int y = 0; y < m; y++) {
        for (int x = 0; x < m; x++) {
            total += big[y][x];
            bright += big[y][x] > 200;
        }
        for (int x = 1; x < m; x++) rough += abs(big[y][x] - big[y][x - 1]);
        diagonal += big[y][y];
    }
    printf("%ld %ld %ld %ld\n", total, bright, diagonal, rough);
    return 0;
}
