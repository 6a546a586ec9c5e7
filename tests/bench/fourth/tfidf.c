// Picks the most telling term of each of N documents by term frequency and inverse document frequency.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { TERMS = 5000 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int *start = calloc(n + 1, sizeof *start);
    for (int d = 0; d < n; d++) start[d + 1] = start[d] + 10 + hash(600000000 + d) % 70;
    int *term = malloc(start[n] * sizeof *term);
    for (int i = 0; i < start[n]; i++) {
        double u = hash(i) % 1024 / 1024.0;
        term[i] = TERMS * u * u * u;
    }

    static int spread[TERMS], last[TERMS], rarity[TERMS], count[TERMS], chosen[TERMS];
    long distinct = 0, weights = 0, keys = 0, kinds = 0;
    for (int d = 0; d < n; d++)
        for (int i = start[d]; i < start[d + 1]; i++)
            if (last[term[i]] != d + 1) {
                last[term[i]] = d + 1;
                spread[term[i]]++;
                distinct++;
            }
    for (int t = 0; t < TERMS; t++) rarity[t] = 1000 * log((n + 1.0) / (spread[t] + 1));
    for (int d = 0; d < n; d++) {
        for (int i = start[d]; i < start[d + 1]; i++) count[term[i]]++;
        int best = -1, key = 0;
        for (int i = start[d]; i < start[d + 1]; i++) {
            int t = term[i], weight = count[t] * rarity[t];
            if (weight > best) {
                best = weight;
                key = t;
            }
            count[t] = 0;
        }
        weights += best;
        keys += key;
        kinds += !chosen[key];
        chosen[key] = 1;
    }
    printf("%ld %ld %ld %ld\n", distinct, weights, keys, kinds);
    return 0;
}
