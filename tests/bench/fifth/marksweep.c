// Makes N pairs in a heap of 20,000 cells, and reclaims the dead ones by marking and sweeping.
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 20000, ROOTS = 500 };

static int car[CELLS + 1], cdr[CELLS + 1], roots[ROOTS], free_list;
static char marked[CELLS + 1];
static long seed = 77, collections, survivors;

static int below(int limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static void mark(int cell) {
    for (; cell && !marked[cell]; cell = cdr[cell]) {
        marked[cell] = 1;
        mark(car[cell]);
    }
}

static void collect(void) {
    for (int r = 0; r < ROOTS; r++) mark(roots[r]);
    for (int c = 1; c <= CELLS; c++)
        if (marked[c]) {
            marked[c] = 0;
            survivors++;
        } else {
            cdr[c] = free_list;
            free_list = c;
        }
    collections++;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    for (int i = 0; i < n; i++) {
        if (!free_list) collect();
        int cell = free_list, root = below(ROOTS);
        free_list = cdr[cell];
        cdr[cell] = below(10) < 7 ? roots[root] : 0;
        car[cell] = below(10) < 2 ? roots[below(ROOTS)] : 0;
        roots[root] = cell;
    }
    long check = 0;
    for (int r = 0; r < ROOTS; r++) check += roots[r];
    printf("%ld %ld %ld\n", collections, survivors, check);
    return 0;
}
