// Answers N searches for two terms and not a third from the sorted lists of an inverted index.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { TERMS = 2000 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static int *list[TERMS], size[TERMS];
    for (int t = 0, serial = 0; t < TERMS; t++) {
        size[t] = 5 + hash(600000000 + t) % 200;
        list[t] = malloc(size[t] * sizeof(int));
        for (int k = 0, doc = 0; k < size[t]; k++) {
            doc += 1 + hash(serial++) % 12;
            list[t][k] = doc;
        }
    }
    int (*query)[3] = malloc(n * sizeof *query);
    for (int q = 0; q < n; q++)
        for (int k = 0; k < 3; k++) query[q][k] = hash(700000000 + 3 * q + k) % TERMS;

    long total = 0, empty = 0, first_page = 0;
    int most = 0;
    for (int q = 0; q < n; q++) {
        int a = query[q][0], b = query[q][1], c = query[q][2];
        int i = 0, j = 0, k = 0, hits = 0;
        while (i < size[a] && j < size[b]) {
            int doc = list[a][i];
            if (doc < list[b][j]) {
                i++;
            } else if (doc > list[b][j]) {
                j++;
            } else {
                while (k < size[c] && list[c][k] < doc) k++;
                if (k == size[c] || list[c][k] != doc) {
                    if (hits < 10) first_page += doc;
                    hits++;
                }
                i++;
                j++;
            }
        }
        total += hits;
        empty += hits == 0;
        if (hits > most) most = hits;
    }
    printf("%ld %ld %d %ld\n", total, empty, most, first_page);
    return 0;
}
