// Gives each of N texts a MinHash signature of its four-letter shingles, and compares each with the next one's.
#include <stdio.h>
#include <stdlib.h>

enum { HASHES = 12 };

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    char *text = malloc(120L * n);
    start[0] = 0;
    for (int i = 0; i < n; i++) {
        int size = 20 + hash(i) % 100;
        for (int j = 0; j < size; j++) {
            int slip = hash(n + start[i] + j) % 25 == 0;
            text[start[i] + j] = 'a' + (slip + hash(1000 * (i / 4) + j)) % 26;
        }
        start[i + 1] = start[i] + size;
    }
    long a[HASHES], b[HASHES], (*signatures)[HASHES] = malloc(n * sizeof *signatures);
    for (int h = 0; h < HASHES; h++) {
        a[h] = 1 + hash(1 + h);
        b[h] = hash(101 + h);
    }
    for (int i = 0; i < n; i++) {
        for (int h = 0; h < HASHES; h++) signatures[i][h] = 2147483647;
        for (int j = start[i]; j + 3 < start[i + 1]; j++) {
            long shingle = 0;
            for (int k = 3; k >= 0; k--) shingle = 26 * shingle + text[j + k] - 'a';
            for (int h = 0; h < HASHES; h++) {
                long value = (b[h] + a[h] * shingle) % 2147483647;
                if (value < signatures[i][h]) signatures[i][h] = value;
            }
        }
    }
    long alike = 0, agreements = 0, check = 0;
    for (int i = 0; i < n; i++) {
        int agree = 0;
        for (int h = 0; h < HASHES; h++) {
            check += signatures[i][h];
            agree += i > 0 && signatures[i][h] == signatures[i - 1][h];
        }
        alike += agree >= 6;
        agreements += agree;
    }
    printf("%ld %ld %ld\n", alike, agreements, check);
    return 0;
}
