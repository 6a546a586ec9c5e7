// Writes the page lists of N index entries as text, with runs of pages as ranges such as "3-5, 9".
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int ranges(const int *pages, int count, char *out) {
    int length = 0;
    for (int first = 0, last; first < count; first = last + 1) {
        last = first;
        while (last + 1 < count && pages[last + 1] == pages[last] + 1) last++;
        if (first > 0) {
            out[length++] = ',';
            out[length++] = ' ';
        }
        if (last == first) length += sprintf(out + length, "%d", pages[first]);
        else length += sprintf(out + length, "%d-%d", pages[first], pages[last]);
    }
    return length;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + 1 + hash(i + 1) % 20;
    int *pages = malloc(start[n] * sizeof *pages);
    for (int i = 0; i < n; i++)
        for (int k = start[i], page = 0; k < start[i + 1]; k++) {
            int gap = hash(n + k + 1) % 80 - 40;
            pages[k] = page += gap > 1 ? gap : 1;
        }
    long total = 0, longest = 0, check = 0;
    for (int i = 0; i < n; i++) {
        char line[128];
        int length = ranges(pages + start[i], start[i + 1] - start[i], line);
        total += length;
        if (length > longest) longest = length;
        for (int j = 0; j < length; j++) check += line[j] * (j + 1);
    }
    printf("%ld %ld %ld\n", total, longest, check);
    return 0;
}
