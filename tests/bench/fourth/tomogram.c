// Projects an N by N slice from 60 angles, sharpens each projection, and projects it back.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int (*slice)[n] = malloc(n * sizeof *slice);
    long (*back)[n] = calloc(n, sizeof *back);
    int half = n / 2, bins = 2 * n;
    for (int y = 0; y < n; y++)
        for (int x = 0; x < n; x++) {
            int inside = n * n > 9 * ((y - half) * (y - half) + (x - half) * (x - half));
            slice[y][x] = hash(y * n + x) % 20 + 100 * inside;
        }

    int *shadow = malloc(bins * sizeof *shadow), *sharp = malloc(bins * sizeof *sharp);
    int peak = 0;
    for (int a = 0; a < 60; a++) {
        int s = floor(0.5 + 1024 * sin(M_PI * a / 60)), c = floor(0.5 + 1024 * cos(M_PI * a / 60));
        memset(shadow, 0, bins * sizeof *shadow);
        for (int y = 0; y < n; y++)
            for (int x = 0; x < n; x++)
                shadow[(1024 * n + s * (y - half) + c * (x - half)) / 1024] += slice[y][x];
        for (int b = 0; b < bins; b++) {
            if (shadow[b] > peak) peak = shadow[b];
            sharp[b] = 3 * shadow[b] - shadow[(b + 1) % bins] - shadow[(b + bins - 1) % bins];
        }
        for (int y = 0; y < n; y++)
            for (int x = 0; x < n; x++)
                back[y][x] += sharp[(1024 * n + s * (y - half) + c * (x - half)) / 1024];
    }
    long total = 0, most = back[0][0], dense = 0;
    for (int y = 0; y < n; y++)
        for (int x = 0; x < n; x++) {
            total += back[y][x];
            if (back[y][x] > most) most = back[y][x];
            dense += back[y][x] > 3000L * n;
        }
    printf("%d %ld %ld %ld\n", peak, total, most, dense);
    return 0;
}
