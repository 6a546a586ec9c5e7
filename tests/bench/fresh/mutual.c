// For each of N people and each one whom they follow, counts those whom both of them follow.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int has(const long *list, long size, long x) {
    for (long i = 0; i < size; i++)
        if (list[i] == x) return 1;
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *start = NEW(long, n + 1), *f = NEW(long, 17 * n), next = 0, size = 0;
    for (long i = 0; i < n; i++) {
        for (long j = 2 + hash(13 * (i + 1)) % 16; j > 0; j--) {
            long x = (i + 1 + hash(++next) % 60) % n;
            if (!has(f + start[i], size - start[i], x)) f[size++] = x;
        }
        start[i + 1] = size;
    }
    long total = 0, most = 0, closest = 0;
    for (long i = 0; i < n; i++) {
        long best = 0;
        for (long e = start[i]; e < start[i + 1]; e++) {
            long j = f[e], common = 0;
            for (long k = start[i]; k < start[i + 1]; k++) common += has(f + start[j], start[j + 1] - start[j], f[k]);
            total += common;
            best = MAX(best, common);
        }
        most = MAX(most, best);
        closest += best;
    }
    printf("%ld %ld %ld %ld\n", size, total, most, closest);
    return 0;
}
