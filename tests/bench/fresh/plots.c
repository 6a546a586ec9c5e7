// The richest square plot of each side up to 20 in an N by N field, from a table of summed areas.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long w = n + 1, *s = NEW(long, w * w), best = 0, gains = 0;
    for (long i = 1; i <= n; i++) {
        long row = 0;
        for (long j = 1; j <= n; j++) {
            row += hash((i - 1) * n + j) % 101 - 50;
            s[i * w + j] = s[(i - 1) * w + j] + row;
        }
    }
    for (long k = 1; k <= 20; k++) {
        long top = 0;
        for (long i = k; i <= n; i++)
            for (long j = k; j <= n; j++) {
                long box = s[i * w + j] - s[(i - k) * w + j] - s[i * w + j - k] + s[(i - k) * w + j - k];
                top = MAX(top, box);
                gains += box > 0;
            }
        best += top;
    }
    printf("%ld %ld\n", best, gains);
    return 0;
}
