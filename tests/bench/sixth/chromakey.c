// Keys the green out of an N by N colour picture, lays it over a background, and measures the result.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int pixels = n * n;
    unsigned char *front = malloc(3 * pixels), *back = malloc(3 * pixels), *mixed = malloc(3 * pixels);
    for (int i = 0; i < 3 * pixels; i++) {
        front[i] = hash(i) % 256;
        back[i] = hash(3 * pixels + i) % 256;
    }
    long sums[3] = {0}, clear = 0, bright = 0;
    for (int i = 0; i < pixels; i++) {
        unsigned char *f = front + 3 * i, *b = back + 3 * i, *m = mixed + 3 * i;
        int other = f[0] > f[2] ? f[0] : f[2], key = 4 * (f[1] - other);
        int alpha = 255 - (key < 0 ? 0 : key > 255 ? 255 : key);
        if (f[1] > other) f[1] = other;
        for (int c = 0; c < 3; c++) {
            m[c] = (alpha * f[c] + (255 - alpha) * b[c]) / 255;
            sums[c] += m[c];
        }
        clear += alpha == 0;
        bright += (77 * m[0] + 150 * m[1] + 29 * m[2]) / 256 > 128;
    }
    printf("%ld %ld %ld %ld %ld\n", sums[0], sums[1], sums[2], clear, bright);
    return 0;
}
