// Counts the pairs out of order among N scores with a recursive merge sort.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static long sort(int *a, int *spare, int lo, int hi) {
    if (hi - lo < 2) return 0;
    int mid = (lo + hi) / 2;
    long pairs = sort(a, spare, lo, mid) + sort(a, spare, mid, hi);
    int i = lo, j = mid;
    for (int k = lo; k < hi; k++) {
        if (j == hi || (i < mid && a[i] <= a[j])) {
            spare[k] = a[i++];
        } else {
            spare[k] = a[j++];
            pairs += mid - i;
        }
    }
    memcpy(a + lo, spare + lo, (hi - lo) * sizeof *a);
    return pairs;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int *a = malloc(n * sizeof *a), *spare = malloc(n * sizeof *spare);
    for (int i = 0; i < n; i++) a[i] = hash(i + 1) % 1000000;

    long pairs = sort(a, spare, 0, n), check = 0;
    for (int i = 0; i < n; i++) check += (long)a[i] * (i % 7);
    printf("%ld %d %ld\n", pairs, a[n / 2], check);
    return 0;
}
