// Serves N customers in order at 50 counters, with a binary heap of the times at which they come free.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long heap[51];
static void replace(long t) {
    long i = 1, c;
    while ((c = 2 * i) <= 50) {
        if (c < 50 && heap[c + 1] < heap[c]) c++;
        if (t <= heap[c]) break;
        heap[i] = heap[c];
        i = c;
    }
    heap[i] = t;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *arrive = NEW(long, n), *service = NEW(long, n), now = 0, waited = 0, longest = 0, last = 0;
    for (long i = 0; i < n; i++) { arrive[i] = now += hash(i + 1) % 21; service[i] = 1 + hash(n + i + 1) % 960; }
    for (long k = 0; k < n; k++) {
        long wait = MAX(0, heap[1] - arrive[k]);
        waited += wait;
        longest = MAX(longest, wait);
        replace(arrive[k] + wait + service[k]);
    }
    for (int i = 1; i <= 50; i++) last = MAX(last, heap[i]);
    printf("%ld %ld %ld\n", waited, longest, last);
    return 0;
}
