// Scores N entries by the sum of their marks without the two lowest and two highest, and ranks them.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static long *score;
static int ascending(const void *a, const void *b) { return *(long *)a - *(long *)b; }
static int by_score(const void *a, const void *b) {
    long i = *(long *)a, j = *(long *)b;
    return score[i] != score[j] ? score[j] - score[i] : i - j;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *order = NEW(long, n), next = 0, total = 0, spread = 0, check = 0;
    score = NEW(long, n);
    for (long i = 0; i < n; i++) {
        long count = 5 + hash(3 * (i + 1)) % 12, marks[16], sum = 0;
        for (long j = 0; j < count; j++) marks[j] = hash(++next) % 1000;
        qsort(marks, count, sizeof *marks, ascending);
        for (long j = 2; j < count - 2; j++) sum += marks[j];
        score[i] = 100 * sum / (count - 4);
        total += score[i];
        spread += marks[count - 3] - marks[2];
        order[i] = i;
    }
    qsort(order, n, sizeof *order, by_score);
    for (long i = 0; i < n; i++) check += (order[i] + 1) * ((i + 1) % 1000);
    printf("%ld %ld %ld\n", total, spread, check);
    return 0;
}
