// Totals the sizes of N files by the folder in their paths: the folders, the greatest total, the folders above 100000, and the sum of their depths.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

typedef struct { const char *name; int len; long total; } Folder;

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = n, size = 16, count = 0, most = 0, large = 0, depth = 0;
    char (*paths)[20] = calloc(n, sizeof *paths);
    for (long i = 0; i < n; i++) {
        int len = 4 + hash(i + 1) % 14;
        paths[i][0] = '/';
        for (int j = 1; j <= len; j++) paths[i][j] = "abcde/"[hash(++at) % 6];
    }
    while (size < 2 * n) size *= 2;
    int *table = calloc(size, sizeof *table);
    Folder *folders = malloc((n + 1) * sizeof *folders);
    for (long i = 0; i < n; i++) {
        int len = strrchr(paths[i], '/') - paths[i] + 1;
        unsigned long h = 14695981039346656037UL;
        for (int j = 0; j < len; j++) h = (h ^ paths[i][j]) * 1099511628211UL;
        long s = h & (size - 1);
        while (table[s] && (folders[table[s]].len != len || memcmp(folders[table[s]].name, paths[i], len)))
            s = (s + 1) & (size - 1);
        if (!table[s]) folders[table[s] = ++count] = (Folder){paths[i], len, 0};
        folders[table[s]].total += hash(20 * n + i + 1) % 50000;
    }
    for (long f = 1; f <= count; f++) {
        if (folders[f].total > most) most = folders[f].total;
        large += folders[f].total > 100000;
        for (int j = 0; j < folders[f].len; j++) depth += folders[f].name[j] == '/';
    }
    printf("%ld %ld %ld %ld\n", count, most, large, depth);
}
