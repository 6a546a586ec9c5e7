// Reads the ingredient lists of N food labels, and puts each allergen in capitals and into a summary of bits.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *foods[] = {"water", "sugar", "salt", "wheat flour", "milk", "butter", "egg", "soy lecithin", "hazelnuts", "rice",
                           "cocoa", "yeast", "barley malt", "sesame", "palm oil", "whey powder", "tomato", "almonds", "vinegar",
                           "maize starch"};
    const char *risky[] = {"wheat flour", "barley malt", "milk", "butter", "whey powder", "egg", "soy lecithin", "hazelnuts",
                           "almonds", "sesame"};
    const int bit[] = {1, 1, 2, 2, 2, 4, 8, 16, 16, 32, 0};
    char **label = malloc(n * sizeof *label), **marked = malloc(n * sizeof *marked), line[256];
    size_t riskySize[10];
    for (int r = 0; r < 10; r++) riskySize[r] = strlen(risky[r]);
    for (int i = 0, k = n; i < n; i++) {
        char *p = line;
        for (int j = 0, count = 2 + hash(i) % 9; j < count; j++) p = stpcpy(j ? stpcpy(p, ", ") : p, foods[hash(k++) % 20]);
        label[i] = strdup(line);
    }
    long safe = 0, summaries = 0, kinds = 0, leading = 0, check = 0;
    for (int i = 0; i < n; i++) {
        int summary = 0;
        marked[i] = strdup(label[i]);
        for (char *p = marked[i];; p += 2) {
            size_t size = strcspn(p, ",");
            int r = 0;
            while (r < 10 && (riskySize[r] != size || memcmp(risky[r], p, size))) r++;
            summary |= bit[r];
            leading += bit[r] && p == marked[i];
            if (bit[r])
                for (size_t c = 0; c < size; c++) p[c] = toupper(p[c]);
            p += size;
            if (!*p) break;
        }
        safe += !summary, summaries += summary, kinds += __builtin_popcount(summary);
    }
    for (int i = 0; i < n; i++)
        for (int c = 0; marked[i][c]; c++) check += marked[i][c] * (c + 1);
    printf("%ld %ld %ld %ld %ld\n", safe, summaries, kinds, leading, check);
    return 0;
}
