// Runs N insertions, removals and look-ups on a skip list, and counts the links that it follows.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { LEVELS = 8 };

static int *key, (*links)[LEVELS], path[LEVELS];
static long hops;

static int seek(int k) {
    int at = 0;
    for (int l = LEVELS - 1; l >= 0; l--) {
        while (links[at][l] && key[links[at][l]] < k) at = links[at][l], hops++;
        path[l] = at;
    }
    return links[at][0];
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *keys = malloc(n * sizeof *keys), *ops = malloc(n * sizeof *ops), used = 1, size = 0, found = 0;
    for (int i = 0; i < n; i++) keys[i] = hash(3 * i) % 20000, ops[i] = hash(3 * i + 1) % 4;
    key = malloc((n + 1) * sizeof *key), links = calloc(n + 1, sizeof *links);
    key[0] = -1;
    for (int i = 0; i < n; i++) {
        int node = seek(keys[i]), there = key[node] == keys[i];
        if (ops[i] < 2) {
            if (there) continue;
            int coins = hash(3 * i + 2), l = 0;
            key[used] = keys[i];
            do {
                links[used][l] = links[path[l]][l], links[path[l]][l] = used;
                l++, coins /= 4;
            } while (l < LEVELS && coins % 4 == 0);
            used++, size++;
        } else if (ops[i] == 2) {
            if (!there) continue;
            for (int l = 0; l < LEVELS && links[path[l]][l] == node; l++) links[path[l]][l] = links[node][l];
            size--;
        } else found += there;
    }
    printf("%d %d %d %ld\n", used, size, found, hops);
    return 0;
}
