// Counts the misses of a bimodal, a gshare and a tournament branch predictor on a trace of N branches.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int nudge(int up, int counter) {
    if (up) return counter < 3 ? counter + 1 : 3;
    return counter > 0 ? counter - 1 : 0;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int sites[37], *address = malloc(n * sizeof *address);
    char *taken = malloc(n);
    for (int s = 0; s < 37; s++) sites[s] = hash(1 + s) % 65536;
    for (int i = 0; i < n; i++) {
        int site = i % 37;
        address[i] = sites[site];
        taken[i] = (i / 37 % (2 + site % 5) != 0) != (hash(i) % 30 == 0);
    }
    char bimodal[1024], shared[4096], chooser[1024];
    memset(bimodal, 1, sizeof bimodal);
    memset(shared, 1, sizeof shared);
    memset(chooser, 1, sizeof chooser);
    int history = 0;
    long misses[3] = {0};
    for (int i = 0; i < n; i++) {
        int t = taken[i], b = address[i] & 1023, g = (address[i] ^ history) & 4095;
        int local = bimodal[b] >= 2, global = shared[g] >= 2;
        int guess = chooser[b] >= 2 ? global : local;
        misses[0] += t != local;
        misses[1] += t != global;
        misses[2] += t != guess;
        if (local != global) chooser[b] = nudge(global == t, chooser[b]);
        bimodal[b] = nudge(t, bimodal[b]);
        shared[g] = nudge(t, shared[g]);
        history = (2 * history + t) & 4095;
    }
    printf("%ld %ld %ld\n", misses[0], misses[1], misses[2]);
    return 0;
}
