// Counts the inversions among N numbers with a Fenwick tree, and the most that end at one number.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

enum { M = 65536 };
static long tree[M + 1];

int main(int argc, char **argv) {
    long n = atol(argv[1]), total = 0, most = 0;
    for (long i = 1; i <= n; i++) {
        long v = 1 + hash(i) % M, above = i - 1;
        for (long j = v; j > 0; j -= j & -j) above -= tree[j];
        total += above;
        if (above > most) most = above;
        for (long j = v; j <= M; j += j & -j) tree[j]++;
    }
    printf("%ld %ld\n", total, most);
}
