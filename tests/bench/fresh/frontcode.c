// Sorts N words into a dictionary, and stores each without the prefix that it shares with the one before.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int alphabetical(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    char **w = NEW(char *, n), *t = NEW(char, 13 * n);
    long next = 0, distinct = 0, saved = 0, most = 0, check = 0;
    for (long i = 0; i < n; i++) {
        w[i] = t;
        for (long j = 4 + hash(11 * (i + 1)) % 9; j > 0; j--) *t++ = 'a' + hash(++next) % 6;
        t++;
    }
    qsort(w, n, sizeof *w, alphabetical);
    const char *before = "";
    for (long i = 0; i < n; i++) {
        if (!strcmp(before, w[i])) continue;
        long shared = 0;
        while (before[shared] == w[i][shared]) shared++;
        for (char *c = w[i] + shared; *c; c++) check += *c;
        distinct++;
        saved += shared;
        most = MAX(most, shared);
        before = w[i];
    }
    printf("%ld %ld %ld %ld\n", distinct, saved, most, check);
    return 0;
}
