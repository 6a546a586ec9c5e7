// Packs a text of N characters as counts and letters, such as 3a1b, and unpacks it again.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    char *t = NEW(char, n + 1), *packed = NEW(char, 2 * n + 1), *back = NEW(char, n + 1);
    for (long i = 0; i < n; i++) t[i] = "aaaaaaaaabbc"[hash(i + 1) % 12];
    long runs = 0, size = 0, sum = 0, out = 0;
    for (long i = 0, j; i < n; i = j) {
        for (j = i; j < n && t[j] == t[i];) j++;
        size += sprintf(packed + size, "%ld%c", j - i, t[i]);
        runs++;
    }
    for (char *p = packed; *p; p++) {
        long count = strtol(p, &p, 10);
        memset(back + out, *p, count);
        out += count;
    }
    for (long i = 0; i < size; i++) sum += packed[i];
    printf("%ld %ld %ld %d\n", runs, size, sum, !strcmp(t, back));
    return 0;
}
