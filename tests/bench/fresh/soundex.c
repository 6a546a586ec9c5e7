// Gives each of N names a Soundex code, in which h and w count as vowels, and counts those that sound alike.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *start = NEW(long, n + 1), *count = NEW(long, 26000), codes = 0, most = 0, pairs = 0;
    for (long i = 0; i < n; i++) start[i + 1] = start[i] + 3 + hash(5 * (i + 1)) % 8;
    char *t = NEW(char, start[n]);
    for (long i = 0; i < start[n]; i++) t[i] = 'A' + hash(i + 1) % 26;
    const char *digit = "01230120022455012623010202";
    for (long i = 0; i < n; i++) {
        char code[] = "?000";
        int k = 1;
        code[0] = t[start[i]];
        for (long j = start[i] + 1; j < start[i + 1] && k < 4; j++) {
            char d = digit[t[j] - 'A'];
            if (d != '0' && d != digit[t[j - 1] - 'A']) code[k++] = d;
        }
        count[(code[0] - 'A') * 1000 + atoi(code + 1)]++;
    }
    for (int c = 0; c < 26000; c++) {
        codes += count[c] > 0;
        most = MAX(most, count[c]);
        pairs += count[c] * count[c];
    }
    printf("%ld %ld %ld\n", codes, most, pairs);
    return 0;
}
