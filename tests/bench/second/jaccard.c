// Jaccard similarity of the tags of N articles to each of eight queries: the sum of each article's best in thousandths, those above a fifth, and the sum of the best queries.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int distinct_tags(int *tags, int len, long from) {
    char seen[60] = {0};
    int count = 0;
    for (int j = 0; j < len; j++) {
        int t = hash(from + j) % 60;
        if (!seen[t]) seen[t] = 1, tags[count++] = t;
    }
    return count;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = 778, sum = 0, close = 0, picks = 0;
    int tags[20], size[8];
    char wanted[8][60] = {{0}};
    for (int q = 0; q < 8; q++) {
        size[q] = distinct_tags(tags, 6 + q, at);
        at += 6 + q;
        for (int j = 0; j < size[q]; j++) wanted[q][tags[j]] = 1;
    }
    at = n + 1;
    for (long i = 1; i <= n; i++) {
        int len = 1 + hash(i) % 20, count = distinct_tags(tags, len, at), best = -1, pick = 0;
        at += len;
        for (int q = 0; q < 8; q++) {
            int both = 0;
            for (int j = 0; j < count; j++) both += wanted[q][tags[j]];
            int s = 1000 * both / (count + size[q] - both);
            if (s > best) best = s, pick = q + 1;
        }
        sum += best;
        close += best > 200;
        picks += pick;
    }
    printf("%ld %ld %ld\n", sum, close, picks);
}
