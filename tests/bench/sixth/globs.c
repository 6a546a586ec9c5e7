// Matches N file names against six patterns with stars and question marks, by recursive backtracking.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int match(const char *pattern, const char *name);

static int star(const char *pattern, const char *name) {
    if (match(pattern + 1, name)) return 1;
    return *name && star(pattern, name + 1);
}

static int match(const char *pattern, const char *name) {
    if (!*pattern) return !*name;
    if (*pattern == '*') return star(pattern, name);
    if (!*name) return 0;
    return (*pattern == '?' || *pattern == *name) && match(pattern + 1, name + 1);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *patterns[6] = {"*.c", "a*b*.h", "??c*", "*ab*c?.*", "*_*_*", "d*d.?"};
    char (*names)[18] = calloc(n, sizeof *names);
    for (int i = 0, next = 2 * n; i < n; i++) {
        int length = 4 + hash(i) % 12;
        for (int k = 0; k < length; k++) names[i][k] = "abcd_"[hash(next++) % 5];
        names[i][length] = '.';
        names[i][length + 1] = "cho"[hash(n + i) % 3];
    }
    long hits[6] = {0}, matched = 0;
    for (int i = 0; i < n; i++) {
        int any = 0;
        for (int p = 0; p < 6; p++)
            if (match(patterns[p], names[i])) hits[p]++, any = 1;
        matched += any;
    }
    for (int p = 0; p < 6; p++) printf("%ld ", hits[p]);
    printf("%ld\n", matched);
    return 0;
}
