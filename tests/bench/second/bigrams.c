// Pairs of neighbouring words in a text of N characters: the words, the distinct pairs, the greatest count, and the pairs seen once.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

typedef struct { int start, len; } Word;
typedef struct { int first, count; } Slot;
static char *text;

static int same(Word a, Word b) { return a.len == b.len && !memcmp(text + a.start, text + b.start, a.len); }

int main(int argc, char **argv) {
    long n = atol(argv[1]), words = 0, size = 16, distinct = 0, most = 0, once = 0;
    text = malloc(n);
    for (long i = 0; i < n; i++) text[i] = "eeettaoins   "[hash(i + 1) % 13];
    Word *w = malloc((n / 2 + 1) * sizeof *w);
    for (long i = 0; i < n; i++) {
        long start = i;
        while (i < n && text[i] != ' ') i++;
        if (i > start) w[words++] = (Word){start, i - start};
    }
    while (size < 2 * words) size *= 2;
    Slot *table = calloc(size, sizeof *table);
    for (long i = 0; i + 1 < words; i++) {
        unsigned long h = 14695981039346656037UL;
        for (long k = i; k < i + 2; k++) {
            for (int j = 0; j < w[k].len; j++) h = (h ^ text[w[k].start + j]) * 1099511628211UL;
            h = (h ^ ' ') * 1099511628211UL;
        }
        long s = h & (size - 1);
        while (table[s].count && !(same(w[table[s].first], w[i]) && same(w[table[s].first + 1], w[i + 1])))
            s = (s + 1) & (size - 1);
        if (!table[s].count++) table[s].first = i;
    }
    for (long s = 0; s < size; s++) {
        distinct += table[s].count > 0;
        once += table[s].count == 1;
        if (table[s].count > most) most = table[s].count;
    }
    printf("%ld %ld %ld %ld\n", words, distinct, most, once);
}
