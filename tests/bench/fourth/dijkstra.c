// Finds the shortest routes from one of N junctions, each with four roads out, using a binary heap.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { FAR = 1000000000 };
static long *heap; // an entry is a distance times n, plus a junction
static int size;

static void push(long entry) {
    int i = size++;
    while (i > 0 && heap[(i - 1) / 2] > entry) {
        heap[i] = heap[(i - 1) / 2];
        i = (i - 1) / 2;
    }
    heap[i] = entry;
}

static long pop(void) {
    long top = heap[0], last = heap[--size];
    int i = 0, child;
    while ((child = 2 * i + 1) < size) {
        if (child + 1 < size && heap[child + 1] < heap[child]) child++;
        if (last <= heap[child]) break;
        heap[i] = heap[child];
        i = child;
    }
    heap[i] = last;
    return top;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int (*to)[4] = malloc(n * sizeof *to), (*cost)[4] = malloc(n * sizeof *cost);
    for (int u = 0; u < n; u++)
        for (int k = 0; k < 4; k++) {
            to[u][k] = hash(4 * u + k) % n;
            cost[u][k] = 1 + hash(500000000 + 4 * u + k) % 100;
        }

    int *dist = malloc(n * sizeof *dist);
    for (int u = 0; u < n; u++) dist[u] = FAR;
    heap = malloc((1 + 4L * n) * sizeof *heap);
    dist[0] = 0;
    push(0);
    while (size > 0) {
        long top = pop();
        int u = top % n, d = top / n;
        if (d != dist[u]) continue;
        for (int k = 0; k < 4; k++) {
            int v = to[u][k], new = d + cost[u][k];
            if (new < dist[v]) {
                dist[v] = new;
                push(v + (long)n * new);
            }
        }
    }
    long reached = 0, total = 0;
    int longest = 0;
    for (int u = 0; u < n; u++)
        if (dist[u] < FAR) {
            reached++;
            total += dist[u];
            if (dist[u] > longest) longest = dist[u];
        }
    printf("%ld %ld %d\n", reached, total, longest);
    return 0;
}
