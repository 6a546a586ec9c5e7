// Finds the greatest flow through a random network of N nodes, by shortest augmenting paths.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    // Node 0 feeds a tenth of the nodes, and another tenth drain into node 1. Edges e and e ^ 1 are opposites.
    int k = n / 10, edges = 2 * (2 * k + 5 * n);
    int *head = malloc(edges * sizeof *head), *room = malloc(edges * sizeof *room);
    int *next = malloc(edges * sizeof *next), *first = malloc(n * sizeof *first);
    int *via = malloc(n * sizeof *via), *queue = calloc(n, sizeof *queue);
    for (int i = 0; i < edges / 2; i++) {
        int from, to;
        if (i < k) {
            from = 0, to = 2 + i;
        } else if (i < 2 * k) {
            from = 2 + i, to = 1;
        } else {
            from = 2 + hash(i - 2 * k) % (n - 2);
            to = 2 + hash(5 * n + i - 2 * k) % (n - 2);
        }
        head[2 * i] = to;
        head[2 * i + 1] = from;
        room[2 * i] = 1 + hash(10 * n + i) % 20;
        room[2 * i + 1] = 0;
    }
    for (int v = 0; v < n; v++) first[v] = -1;
    for (int e = 0; e < edges; e++) {
        int u = head[e ^ 1];
        next[e] = first[u];
        first[u] = e;
    }
    long flow = 0, paths = 0;
    int back;
    for (;;) {
        for (int v = 0; v < n; v++) via[v] = -1;
        via[0] = 0;
        back = 1;
        for (int front = 0; front < back && via[1] < 0; front++)
            for (int e = first[queue[front]]; e >= 0; e = next[e]) {
                int v = head[e];
                if (room[e] > 0 && via[v] < 0) {
                    via[v] = e;
                    queue[back++] = v;
                }
            }
        if (via[1] < 0) break;
        int amount = room[via[1]];
        for (int v = 1; v != 0; v = head[via[v] ^ 1])
            if (room[via[v]] < amount) amount = room[via[v]];
        for (int v = 1; v != 0; v = head[via[v] ^ 1]) {
            room[via[v]] -= amount;
            room[via[v] ^ 1] += amount;
        }
        flow += amount;
        paths++;
    }
    printf("%ld %ld %d\n", flow, paths, back);
    return 0;
}
