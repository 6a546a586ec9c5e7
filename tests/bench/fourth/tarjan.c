// Finds the import cycles among N modules, as strongly connected components, by a recursive search.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static int *start, *imports, *order, *low, *stack;
static char *on_stack;
static int ticks, top, parts, cycles, largest;

static void visit(int u) {
    order[u] = low[u] = ++ticks;
    stack[top++] = u;
    on_stack[u] = 1;
    for (int e = start[u]; e < start[u + 1]; e++) {
        int v = imports[e];
        if (order[v] == 0) {
            visit(v);
            if (low[v] < low[u]) low[u] = low[v];
        } else if (on_stack[v] && order[v] < low[u]) {
            low[u] = order[v];
        }
    }
    if (low[u] == order[u]) {
        int size = 0, v;
        do {
            v = stack[--top];
            on_stack[v] = 0;
            size++;
        } while (v != u);
        parts++;
        cycles += size > 1;
        if (size > largest) largest = size;
    }
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    start = calloc(n + 1, sizeof *start);
    for (int u = 0; u < n; u++) start[u + 1] = start[u] + hash(600000001 + u) % 4;
    imports = malloc((start[n] + 1) * sizeof *imports);
    for (int u = 0; u < n; u++)
        for (int e = start[u]; e < start[u + 1]; e++) {
            int v = u - 20 + (int)(hash(e + 1) % 33);
            imports[e] = v < 0 ? 0 : v >= n ? n - 1 : v;
        }

    order = calloc(n, sizeof *order);
    low = calloc(n, sizeof *low);
    stack = calloc(n, sizeof *stack);
    on_stack = calloc(n, 1);
    for (int u = 0; u < n; u++)
        if (order[u] == 0) visit(u);
    long reach = 0;
    for (int u = 0; u < n; u++) reach += order[u] - low[u];
    printf("%d %d %d %ld\n", parts, cycles, largest, reach);
    return 0;
}
