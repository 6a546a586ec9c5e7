// Heapsort of N numbers: the moves made, the median, and a checksum of the order.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long *a, moves;

static void sift(long root, long last) {
    long x = a[root], c;
    while ((c = 2 * root) <= last) {
        if (c < last && a[c + 1] > a[c]) c++;
        if (x >= a[c]) break;
        a[root] = a[c], root = c, moves++;
    }
    a[root] = x;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), check = 0;
    a = malloc((n + 1) * sizeof *a);
    for (long i = 1; i <= n; i++) a[i] = hash(i);
    for (long i = n / 2; i >= 1; i--) sift(i, n);
    for (long i = n; i > 1; i--) {
        long t = a[1];
        a[1] = a[i], a[i] = t;
        sift(1, i - 1);
    }
    for (long i = 1; i <= n; i++) check += a[i] * (i % 7);
    printf("%ld %ld %ld\n", moves, a[(n + 1) / 2], check);
}
