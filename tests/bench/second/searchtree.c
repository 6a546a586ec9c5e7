// Inserts N keys into a binary search tree, and walks it by recursion: its nodes, height and leaves, and the comparisons made.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

typedef struct { int key, left, right; } Node;
static Node *t;

static long height(int p) {
    if (!p) return 0;
    long l = height(t[p].left), r = height(t[p].right);
    return 1 + (l > r ? l : r);
}

static long leaves(int p) {
    if (!p) return 0;
    long below = leaves(t[p].left) + leaves(t[p].right);
    return below ? below : 1;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), nodes = 1, steps = 0;
    t = calloc(n + 1, sizeof *t);
    for (int i = 1; i <= n; i++) t[i].key = hash(i);
    for (int i = 2; i <= n; i++)
        for (int p = 1; t[p].key != t[i].key; steps++) {
            int *child = t[i].key < t[p].key ? &t[p].left : &t[p].right;
            if (!*child) *child = i, nodes++;
            p = *child;
        }
    printf("%ld %ld %ld %ld\n", nodes, height(1), leaves(1), steps);
}
