// Searches a text of N letters for eight patterns, by the method of Knuth, Morris and Pratt.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long search(const char *p, long m, const char *t, long n, long *hits) {
    long fail[16] = {0}, k = 0, count = 0;
    for (long i = 1; i < m; i++) {
        while (k > 0 && p[k] != p[i]) k = fail[k - 1];
        k += p[k] == p[i];
        fail[i] = k;
    }
    k = 0;
    for (long i = 0; i < n; i++) {
        while (k > 0 && p[k] != t[i]) k = fail[k - 1];
        k += p[k] == t[i];
        if (k == m) { hits[count++] = i + 2 - k; k = fail[k - 1]; }
    }
    return count;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    char *t = NEW(char, n);
    long *hits = NEW(long, n), count = 0, sum = 0;
    for (long i = 0; i < n; i++) t[i] = "aab"[hash(i + 1) % 3];
    for (long j = 1; j <= 8; j++) {
        long found = search(t + 10 * j, 6 + j, t, n, hits);
        count += found;
        for (long i = 0; i < found; i++) sum += hits[i];
    }
    printf("%ld %ld\n", count, sum);
    return 0;
}
