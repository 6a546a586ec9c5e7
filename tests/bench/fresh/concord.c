// A concordance of a text of N characters: where each distinct word occurs, and its longest absence.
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
    char *t = NEW(char, n + 1);
    for (long i = 0; i < n; i++) t[i] = "etaoinsh   "[hash(i + 1) % 11];
    struct entry { char *word; long count, last, gap; } *e = calloc(n / 2 + 1, sizeof *e);
    long size = 16, words = 0, distinct = 0;
    while (size < n / 2) size *= 2;
    int *slot = NEW(int, size);
    for (char *w = strtok(t, " "); w; w = strtok(NULL, " ")) {
        unsigned long h = 5381;
        for (char *c = w; *c; c++) h = h * 33 + *c;
        h &= size - 1;
        while (slot[h] && strcmp(e[slot[h] - 1].word, w)) h = (h + 1) & (size - 1);
        words++;
        if (!slot[h]) { e[distinct] = (struct entry){w, 0, words, 0}; slot[h] = ++distinct; }
        struct entry *x = e + slot[h] - 1;
        x->count++;
        x->gap = MAX(x->gap, words - x->last);
        x->last = words;
    }
    long once = 0, gaps = 0, letters = 0;
    for (long i = 0; i < distinct; i++) {
        once += e[i].count == 1;
        gaps += e[i].gap;
        letters += e[i].count * strlen(e[i].word);
    }
    printf("%ld %ld %ld %ld %ld\n", words, distinct, once, gaps, letters);
    return 0;
}
