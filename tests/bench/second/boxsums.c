// By a summed-area table of an N by N image, the brightest square and the count of bright squares, for six sizes of square.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), w = n + 1;
    long *s = calloc(w * w, sizeof *s);
    for (long i = 0; i < n; i++) {
        long run = 0;
        for (long j = 0; j < n; j++) {
            run += hash(i * n + j + 1) % 256;
            s[(i + 1) * w + j + 1] = s[i * w + j + 1] + run;
        }
    }
    int sizes[] = {2, 3, 5, 8, 13, 21};
    for (int t = 0; t < 6; t++) {
        long k = sizes[t], best = 0, bright = 0;
        for (long i = 0; i + k < w; i++)
            for (long j = 0; j + k < w; j++) {
                long b = s[(i + k) * w + j + k] - s[i * w + j + k] - s[(i + k) * w + j] + s[i * w + j];
                if (b > best) best = b;
                bright += b > 130 * k * k;
            }
        printf("%ld %ld%c", best, bright, t < 5 ? ' ' : '\n');
    }
}
