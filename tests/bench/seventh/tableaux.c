// Builds the Young tableau of each of N sequences of 100 numbers by Schensted's row insertion, and sums their shapes.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { ITEMS = 100 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*words)[ITEMS] = malloc(n * sizeof *words);
    for (int w = 0; w < n; w++)
        for (int i = 0; i < ITEMS; i++) words[w][i] = hash(w * ITEMS + i) % 1000;
    long heights = 0, widths = 0, bumps = 0, firsts = 0;
    for (int w = 0; w < n; w++) {
        int t[ITEMS][ITEMS], size[ITEMS], rows = 0;
        for (int i = 0; i < ITEMS; i++) {
            int x = words[w][i];
            for (int row = 0;; row++, bumps++) {
                if (row == rows) size[rows++] = 0;
                int j = 0;
                while (j < size[row] && t[row][j] <= x) j++;
                if (j == size[row]) {
                    t[row][size[row]++] = x;
                    break;
                }
                int old = t[row][j];
                t[row][j] = x, x = old;
            }
        }
        heights += rows, widths += size[0];
        for (int row = 0; row < rows; row++) firsts += t[row][0];
    }
    printf("%ld %ld %ld %ld\n", heights, widths, bumps, firsts);
    return 0;
}
