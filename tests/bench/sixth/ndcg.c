// Ranks the results of N searches by score, and rates the rankings by discounted gain and by reciprocal rank.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

typedef struct { int score, grade; } Result;

static double discount[10];

static double dcg(const Result *results, int count) {
    double sum = 0;
    for (int k = 0; k < count && k < 10; k++) sum += ((1 << results[k].grade) - 1) / discount[k];
    return sum;
}

// A stable insertion sort, downwards by grade or by score.
static void sort(Result *results, int count, int by_grade) {
    for (int i = 1; i < count; i++) {
        Result r = results[i];
        int j = i;
        for (; j > 0 && (by_grade ? results[j - 1].grade < r.grade : results[j - 1].score < r.score); j--)
            results[j] = results[j - 1];
        results[j] = r;
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int q = 0; q < n; q++) start[q + 1] = start[q] + 3 + hash(q) % 25;
    Result *results = malloc(start[n] * sizeof *results);
    for (int k = 0; k < start[n]; k++) {
        int h = hash(n + k), grade = h % 8 > 4 ? h % 8 - 4 : 0;
        results[k] = (Result){150 * grade + h / 8 % 1000, grade};
    }
    for (int k = 0; k < 10; k++) discount[k] = log2(2 + k);
    long judged = 0, reciprocals = 0, hits = 0;
    double total = 0;
    for (int q = 0; q < n; q++) {
        Result ranked[27], ideal[27];
        int count = start[q + 1] - start[q], first = 1;
        memcpy(ranked, results + start[q], count * sizeof *ranked);
        memcpy(ideal, ranked, count * sizeof *ideal);
        sort(ranked, count, 0);
        sort(ideal, count, 1);
        if (!ideal[0].grade) continue;
        judged++;
        total += dcg(ranked, count) / dcg(ideal, count);
        while (!ranked[first - 1].grade) first++;
        reciprocals += 1000 / first;
        hits += first == 1;
    }
    printf("%ld %ld %ld %ld\n", judged, (long)(0.5 + 100 * total), reciprocals, hits);
    return 0;
}
