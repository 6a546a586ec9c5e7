// Solves N discrete logarithms to base 2 modulo 1000003 by baby steps and giant steps.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { P = 1000003, M = 1001 };
static int baby[P];

static long power(long b, long e) {
    if (e == 0) return 1;
    long r = power(b * b % P, e / 2);
    return e % 2 ? r * b % P : r;
}

static int logarithm(long y, long stride) {
    for (int giant = 0; giant < M; giant++) {
        if (baby[y] >= 0) return baby[y] + M * giant;
        y = y * stride % P;
    }
    return -1;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int *target = malloc(n * sizeof *target);
    for (int i = 0; i < n; i++) target[i] = 1 + hash(i) % (P - 1);

    for (int y = 0; y < P; y++) baby[y] = -1;
    for (int j = 0, x = 1; j < M; j++) {
        baby[x] = j;
        x = 2 * x % P;
    }
    long stride = power(2, P - 1 - M), total = 0, right = 0;
    int most = -1;
    for (int i = 0; i < n; i++) {
        int e = logarithm(target[i], stride);
        total += e;
        if (e > most) most = e;
        right += power(2, e > 0 ? e : 0) == target[i];
    }
    printf("%ld %d %ld\n", total, most, right);
    return 0;
}
