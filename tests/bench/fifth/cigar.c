// Parses N CIGAR alignment strings, such as "12M3I40M", and finds how deeply their matches cover a genome.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { GENOME = 101000 };

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int total = 0;
    for (int i = 0; i < n; i++) total += 1 + hash(i) % 8;
    char **cigars = malloc(n * sizeof *cigars), *end = malloc(4L * total + n);
    int *position = malloc(n * sizeof *position);
    for (int i = 0, k = 0; i < n; i++) {
        cigars[i] = end;
        for (int count = 1 + hash(i) % 8; count > 0; count--, k++)
            end += sprintf(end, "%d%c", 1 + hash(n + k) % 120, "MMMMMIDS"[hash(n + total + k) % 8]);
        end++;
        position[i] = hash(n + 2 * total + i) % 100000;
    }
    static int change[GENOME];
    long bases = 0, longest = 0;
    for (int i = 0; i < n; i++) {
        int at = position[i], read = 0;
        for (const char *s = cigars[i]; *s; s++) {
            int size = 0;
            while (isdigit(*s)) size = 10 * size + *s++ - '0';
            if (*s == 'M') {
                change[at]++;
                change[at + size]--;
            }
            if (*s == 'M' || *s == 'D') at += size;
            if (*s == 'M' || *s == 'I' || *s == 'S') read += size;
        }
        bases += read;
        if (read > longest) longest = read;
    }
    long depth = 0, deepest = 0, squares = 0;
    for (int p = 0; p < GENOME; p++) {
        depth += change[p];
        if (depth > deepest) deepest = depth;
        squares += depth * depth;
    }
    printf("%ld %ld %ld %ld\n", bases, longest, deepest, squares);
    return 0;
}
