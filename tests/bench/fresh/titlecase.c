// Tidies N lines: trims them, squeezes runs of blanks, and gives each word one capital.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ctype.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *start = NEW(long, n + 1), total = 0, longest = 0, check = 0;
    for (long i = 0; i < n; i++) start[i + 1] = start[i] + 10 + hash(7 * (i + 1)) % 50;
    char *t = NEW(char, start[n]);
    for (long i = 0; i < start[n]; i++) t[i] = "abcdeFGHij   "[hash(i + 1) % 13];
    for (long i = 0; i < n; i++) {
        char tidy[64];
        long size = 0, inside = 0;
        for (long j = start[i]; j < start[i + 1]; j++) {
            if (t[j] == ' ') { inside = 0; continue; }
            if (!inside && size) tidy[size++] = ' ';
            tidy[size++] = inside ? tolower(t[j]) : toupper(t[j]);
            inside = 1;
        }
        total += size;
        longest = MAX(longest, size);
        for (long j = 0; j < size; j++) check += tidy[j] * (j + 1);
    }
    printf("%ld %ld %ld\n", total, longest, check);
    return 0;
}
