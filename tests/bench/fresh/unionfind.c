// Joins N machines by N cables into networks, with a union-find forest that halves its paths.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long *parent;
static long root(long x) {
    while (parent[x] != x) { parent[x] = parent[parent[x]]; x = parent[x]; }
    return x;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *size = NEW(long, n), *from = NEW(long, n), *to = NEW(long, n), nets = n, most = 0, sum = 0;
    parent = NEW(long, n);
    for (long i = 0; i < n; i++) { parent[i] = i; size[i] = 1; from[i] = hash(i + 1) % n; to[i] = hash(n + i + 1) % n; }
    for (long i = 0; i < n; i++) {
        long a = root(from[i]), b = root(to[i]);
        if (a == b) continue;
        if (size[a] < size[b]) { long t = a; a = b; b = t; }
        parent[b] = a;
        size[a] += size[b];
        nets--;
    }
    for (long i = 0; i < n; i++) { most = MAX(most, size[i]); sum += parent[i] + 1; }
    printf("%ld %ld %ld\n", nets, most, sum);
    return 0;
}
