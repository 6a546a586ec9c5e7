// Rebuilds three colour planes from a camera's Bayer mosaic of 2N by 2N pixels, wrapping at the edges.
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
    int s = 2 * n;
    uint8_t (*raw)[s] = malloc(s * sizeof *raw);
    uint8_t (*rgb)[s][3] = malloc(s * sizeof *rgb);
    for (int y = 0; y < s; y++)
        for (int x = 0; x < s; x++) raw[y][x] = hash(y * s + x) % 256;

    for (int y = 0; y < s; y++)
        for (int x = 0; x < s; x++) {
            int sum[3] = {0}, count[3] = {0};
            for (int dy = -1; dy <= 1; dy++)
                for (int dx = -1; dx <= 1; dx++) {
                    int yy = (y + dy + s) % s, xx = (x + dx + s) % s;
                    int colour = yy % 2 + xx % 2;
                    sum[colour] += raw[yy][xx];
                    count[colour]++;
                }
            for (int c = 0; c < 3; c++)
                rgb[y][x][c] = c == y % 2 + x % 2 ? raw[y][x] : sum[c] / count[c];
        }
    long total[3] = {0}, bright = 0, vivid = 0;
    for (int y = 0; y < s; y++)
        for (int x = 0; x < s; x++) {
            uint8_t *p = rgb[y][x];
            int low = 255, high = 0;
            for (int c = 0; c < 3; c++) {
                total[c] += p[c];
                if (p[c] < low) low = p[c];
                if (p[c] > high) high = p[c];
            }
            bright += (77 * p[0] + 150 * p[1] + 29 * p[2]) / 256 > 160;
            vivid += high - low > 100;
        }
    printf("%ld %ld %ld %ld %ld\n", total[0], total[1], total[2], bright, vivid);
    return 0;
}
