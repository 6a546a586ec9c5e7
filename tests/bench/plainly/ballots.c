/* Count N ranked ballots for twelve candidates by Borda, Copeland and instant runoff. */
#include "../unseen/rnd.h"
enum { FIELD = 12 };

static void fail(const char *why) { fprintf(stderr, "%s\n", why); exit(1); }

static long weighted(const long *v) {
    long sum = 0;
    for (int c = 0; c < FIELD; c++) sum += v[c] * (c + 1);
    return sum;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), borda[FIELD] = {0}, copeland[FIELD] = {0}, prefer[FIELD][FIELD] = {{0}}, order[FIELD];
    unsigned char (*ballot)[FIELD] = malloc(n * sizeof *ballot);
    int appeal[FIELD], out[FIELD] = {0};
    for (int c = 0; c < FIELD; c++) appeal[c] = rnd(7 * (c + 1)) % 100;
    for (long v = 0; v < n; v++) {
        int liking[FIELD];
        unsigned char *b = ballot[v];
        for (int c = 0; c < FIELD; c++) {
            liking[c] = appeal[c] + rnd(v * FIELD + c + 1) % 1000;
            int at = c;
            for (; at && liking[b[at - 1]] < liking[c]; at--) b[at] = b[at - 1];
            b[at] = c;
        }
        for (int i = 0; i < FIELD; i++) {
            borda[b[i]] += FIELD - 1 - i;
            for (int j = i + 1; j < FIELD; j++) prefer[b[i]][b[j]]++;
        }
    }
    for (int c = 0; c < FIELD; c++) {
        long sum = 0;
        for (int d = 0; d < FIELD; d++) sum += prefer[c][d], copeland[c] += prefer[c][d] > prefer[d][c];
        if (sum != borda[c]) fail("the two counts disagree");
    }
    for (int round = 0; round < FIELD; round++) {
        long votes[FIELD] = {0}, sum = 0;
        int loser = -1;
        if (round < FIELD - 1) {
            for (long v = 0; v < n; v++) {
                int i = 0;
                while (out[ballot[v][i]]) i++;
                votes[ballot[v][i]]++;
            }
            for (int c = 0; c < FIELD; c++) sum += votes[c];
            if (sum != n) fail("votes were lost");
        }
        for (int c = 0; c < FIELD; c++)
            if (!out[c] && (loser < 0 || votes[c] < votes[loser])) loser = c;
        out[loser] = 1;
        order[round] = loser + 1;
    }
    printf("%ld\n", weighted(borda) + 1000 * weighted(copeland) + 1000000 * weighted(order));
}
