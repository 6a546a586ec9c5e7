// Splits each of N lines at the commas that are outside all parentheses, if its parentheses balance.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *start = NEW(long, n + 1), good = 0, depths = 0, args = 0, widths = 0;
    for (long i = 0; i < n; i++) start[i + 1] = start[i] + 8 + hash(17 * (i + 1)) % 24;
    char *t = NEW(char, start[n]);
    for (long i = 0; i < start[n]; i++) t[i] = "abcxyz012,,,()"[hash(i + 1) % 14];
    for (long i = 0; i < n; i++) {
        long depth = 0, low = 0, high = 0, size = 0, widest = 0;
        for (long j = start[i]; j < start[i + 1]; j++) {
            depth += (t[j] == '(') - (t[j] == ')');
            low = MIN(low, depth);
            high = MAX(high, depth);
        }
        if (low < 0 || depth) continue;
        for (long j = start[i]; j < start[i + 1]; j++) {
            depth += (t[j] == '(') - (t[j] == ')');
            if (t[j] == ',' && !depth) size = 0;
            else if (size++ == 0) args++;
            widest = MAX(widest, size);
        }
        good++;
        depths += high;
        widths += widest;
    }
    printf("%ld %ld %ld %ld\n", good, depths, args, widths);
    return 0;
}
