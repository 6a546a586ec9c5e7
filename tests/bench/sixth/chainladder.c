// Estimates the reserves of N insurance portfolios from ten years of paid claims, by the chain ladder method.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { Y = 10 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*claims)[Y][Y] = malloc(n * sizeof *claims);
    for (int p = 0; p < n; p++)
        for (int i = 0; i < Y; i++)
            for (int j = 0; j < Y; j++) claims[p][i][j] = i + j < Y ? (Y - j) * (50 + hash((p * Y + i) * Y + j) % 200) : 0;
    double total = 0, most = 0;
    long fast = 0, settled = 0;
    for (int p = 0; p < n; p++) {
        int paid[Y][Y];
        double factor[Y - 1], growth = 1, reserve = 0;
        for (int i = 0; i < Y; i++)
            for (int j = 0, sum = 0; j < Y; j++) paid[i][j] = sum += claims[p][i][j];
        for (int j = 0; j < Y - 1; j++) {
            int before = 0, after = 0;
            for (int i = 0; i + j + 1 < Y; i++) before += paid[i][j], after += paid[i][j + 1];
            factor[j] = (double)after / before;
        }
        for (int i = 0; i < Y; i++) {
            if (i > 0) growth *= factor[Y - 1 - i];
            reserve += paid[i][Y - 1] * (growth - 1);
            settled += paid[i][Y - 1];
        }
        total += reserve;
        if (reserve > most) most = reserve;
        fast += factor[0] > 2;
    }
    printf("%ld %ld %ld %ld\n", (long)(total / 1000), (long)most, fast, settled);
    return 0;
}
