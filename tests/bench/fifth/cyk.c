// Counts the parses of N sentences of 24 words under a small ambiguous grammar, by the CYK algorithm.
#include <stdio.h>
#include <stdlib.h>

enum { L = 24, RULES = 8 };

// Each rule is a head and its two parts, of the symbols 0 to 3. A word is one symbol.
static const int rules[RULES][3] = {{0, 1, 2}, {0, 0, 3}, {1, 1, 3}, {1, 2, 1},
                                    {2, 2, 0}, {2, 3, 1}, {3, 0, 1}, {3, 3, 2}};

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static long parses(const int *words) {
    long chart[L][L][4] = {{{0}}};
    for (int i = 0; i < L; i++) chart[i][i][words[i]] = 1;
    for (int width = 1; width < L; width++)
        for (int i = 0; i + width < L; i++) {
            int j = i + width;
            for (int k = i; k < j; k++)
                for (int r = 0; r < RULES; r++)
                    chart[i][j][rules[r][0]] += chart[i][k][rules[r][1]] * chart[k + 1][j][rules[r][2]];
        }
    return chart[0][L - 1][0];
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *words = malloc(sizeof *words * n * L);
    for (int k = 0; k < n * L; k++) words[k] = hash(k) % 4;
    long accepted = 0, most = 0, total = 0;
    for (int i = 0; i < n; i++) {
        long count = parses(words + i * L);
        accepted += count > 0;
        if (count > most) most = count;
        total += count;
    }
    printf("%ld %ld %ld\n", accepted, most, total);
    return 0;
}
