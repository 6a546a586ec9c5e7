// Finds a stable marriage of N suitors and N hosts with similar tastes, by the Gale-Shapley algorithm.
#include <stdio.h>
#include <stdlib.h>

static long seed = 99;

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

// A list of the hosts in which each has been swapped with one a little further on.
static void wishlist(int *list, int n) {
    for (int i = 0; i < n; i++) list[i] = i;
    for (int i = 0; i < n - 1; i++) {
        seed = seed * 48271 % 2147483647;
        int j = i + seed % (n - i < 20 ? n - i : 20), t = list[i];
        list[i] = list[j];
        list[j] = t;
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *wishes = malloc(sizeof *wishes * n * n), *appeal = malloc(sizeof *appeal * n * n);
    int *next = calloc(n, sizeof *next), *partner = malloc(n * sizeof *partner);
    for (int s = 0; s < n; s++) wishlist(wishes + s * n, n);
    for (int k = 0; k < n * n; k++) appeal[k] = hash(k);
    for (int h = 0; h < n; h++) partner[h] = -1;
    for (int first = 0; first < n; first++)
        for (int suitor = first; suitor >= 0;) {
            int host = wishes[suitor * n + next[suitor]++], rival = partner[host];
            if (rival < 0 || appeal[host * n + suitor] > appeal[host * n + rival]) {
                partner[host] = suitor;
                suitor = rival;
            }
        }
    long proposals = 0, check = 0;
    for (int i = 0; i < n; i++) {
        proposals += next[i];
        check += (long)partner[i] * i;
    }
    printf("%ld %ld\n", proposals, check);
    return 0;
}
