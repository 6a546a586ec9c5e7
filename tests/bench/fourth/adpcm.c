// Codes N samples of sound in four bits each with a step that adapts, and measures the error.
#include <math.h>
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
    int16_t *sound = malloc(n * sizeof *sound);
    for (int t = 0; t < n; t++)
        sound[t] = 40 * abs(200 - t % 400) + 30 * abs(37 - t % 74) - 4500 + (int)(hash(t) % 600);

    static const int shift[8] = {-1, -1, -1, -1, 2, 4, 6, 8};
    int steps[80];
    for (int k = 0; k < 80; k++) steps[k] = floor(7 * pow(1.1, k));
    uint8_t *codes = malloc(n);
    int guess = 0, level = 0;
    long error = 0;
    for (int i = 0; i < n; i++) {
        int step = steps[level], miss = sound[i] - guess;
        int code = 4 * abs(miss) / step;
        if (code > 7) code = 7;
        int change = step * (1 + 2 * code) / 8;
        if (miss < 0) {
            guess -= change;
            if (guess < -32768) guess = -32768;
            codes[i] = code + 8;
        } else {
            guess += change;
            if (guess > 32767) guess = 32767;
            codes[i] = code;
        }
        level += shift[code];
        if (level < 0) level = 0;
        if (level > 79) level = 79;
        error += abs(sound[i] - guess);
    }
    long total = 0, clipped = 0;
    for (int i = 0; i < n; i++) {
        total += codes[i];
        clipped += codes[i] % 8 == 7;
    }
    printf("%ld %ld %ld %d\n", error, total, clipped, level);
    return 0;
}
