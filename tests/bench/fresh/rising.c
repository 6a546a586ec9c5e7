// The longest rising subsequence of N numbers, by binary search in the least ends of each length.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *v = NEW(long, n), *ends = NEW(long, n), size = 0, check = 0, sum = 0;
    for (long i = 0; i < n; i++) v[i] = hash(i + 1);
    for (long i = 0; i < n; i++) {
        long lo = 0, hi = size;
        while (lo < hi) {
            long mid = (lo + hi) / 2;
            if (ends[mid] < v[i]) lo = mid + 1; else hi = mid;
        }
        if (lo == size) size++;
        ends[lo] = v[i];
        check += lo + 1;
    }
    for (long i = 0; i < size; i++) sum += ends[i];
    printf("%ld %ld %ld\n", size, check, sum);
    return 0;
}
