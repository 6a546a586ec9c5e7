// Finds the rhyme scheme of N stanzas, from the last vowel onwards of each line, and counts the schemes.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int schemes[7 * 7 * 7 * 7 * 7 * 7];

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *first = malloc((n + 1) * sizeof *first);
    first[0] = 0;
    for (int i = 0; i < n; i++) first[i + 1] = first[i] + 4 + hash(i) % 3;
    int lines = first[n], *start = malloc((lines + 1) * sizeof *start);
    start[0] = 0;
    for (int l = 0; l < lines; l++) start[l + 1] = start[l] + 15 + hash(n + l) % 20;
    char *text = malloc(start[lines]);
    for (int c = 0; c < start[lines]; c++) text[c] = "aeotnsr  "[hash(8 * n + c) % 9];
    long letters = 0, sum = 0, distinct = 0, most = 0, alternate = 0;
    for (int i = 0; i < n; i++) {
        const char *seen[6];
        int size[6], kinds = 0, code = 0;
        for (int l = first[i]; l < first[i + 1]; l++) {
            int end = start[l + 1];
            while (end > start[l] && text[end - 1] == ' ') end--;
            int from = end;
            while (from > start[l]) {
                char c = text[--from];
                if (c == 'a' || c == 'e' || c == 'o') break;
            }
            int k = 0, length = end - from;
            while (k < kinds && (size[k] != length || memcmp(seen[k], text + from, length))) k++;
            if (k == kinds) seen[k] = text + from, size[k] = length, kinds++;
            letters += length, sum += k, code = 7 * code + k + 1;
            alternate += l == first[i] + 2 && k == 0;
        }
        distinct += !schemes[code]++;
        if (schemes[code] > most) most = schemes[code];
    }
    printf("%ld %ld %ld %ld %ld\n", letters, sum, distinct, most, alternate);
    return 0;
}
