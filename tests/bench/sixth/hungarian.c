// Assigns N drivers to N jobs at the least total cost, by the Hungarian method with potentials.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { FAR = 1000000000 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *cost = malloc(sizeof *cost * n * n), *u = calloc(n, sizeof *u), *v = calloc(n, sizeof *v);
    int *owner = malloc(n * sizeof *owner), *slack = malloc(n * sizeof *slack), *from = malloc(n * sizeof *from);
    char *used = malloc(n);
    for (int i = 0; i < n * n; i++) cost[i] = hash(i) % 10000;
    for (int j = 0; j < n; j++) owner[j] = -1;
    long rounds = 0, total = 0, checksum = 0;
    for (int driver = 0; driver < n; driver++) {
        for (int j = 0; j < n; j++) slack[j] = FAR, from[j] = -1, used[j] = 0;
        int row = driver, job = -1;
        do {
            rounds++;
            int delta = FAR, next = 0;
            for (int j = 0; j < n; j++) {
                if (used[j]) continue;
                int reduced = cost[row * n + j] - u[row] - v[j];
                if (reduced < slack[j]) slack[j] = reduced, from[j] = job;
                if (slack[j] < delta) delta = slack[j], next = j;
            }
            u[driver] += delta;
            for (int j = 0; j < n; j++) {
                if (used[j]) u[owner[j]] += delta, v[j] -= delta;
                else slack[j] -= delta;
            }
            job = next;
            used[job] = 1;
            row = owner[job];
        } while (row >= 0);
        for (; from[job] >= 0; job = from[job]) owner[job] = owner[from[job]];
        owner[job] = driver;
    }
    for (int j = 0; j < n; j++) {
        total += cost[owner[j] * n + j];
        checksum += (long)owner[j] * j;
    }
    printf("%ld %ld %ld\n", total, rounds, checksum);
    return 0;
}
