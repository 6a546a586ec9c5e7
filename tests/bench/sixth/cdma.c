// Sends N bits for each of 24 users over one noisy channel with Walsh codes, and counts the bits that arrive wrong.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { USERS = 24, CHIPS = 32 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int codes[USERS][CHIPS];
    for (int u = 0; u < USERS; u++)
        for (int c = 0; c < CHIPS; c++) codes[u][c] = 1 - 2 * (__builtin_popcount((u + 1) & c) % 2);
    char (*bits)[USERS] = malloc(n * sizeof *bits);
    int (*noise)[CHIPS] = malloc(n * sizeof *noise);
    for (int i = 0; i < n; i++) {
        for (int u = 0; u < USERS; u++) bits[i][u] = hash(i * USERS + u) % 2;
        for (int c = 0; c < CHIPS; c++) noise[i][c] = hash(n * USERS + i * CHIPS + c) % 11 - 5;
    }
    long wrong[USERS] = {0}, total = 0, worst = 0, spoilt = 0, energy = 0;
    for (int i = 0; i < n; i++) {
        int signal[CHIPS], any = 0;
        for (int c = 0; c < CHIPS; c++) {
            int sum = noise[i][c];
            for (int u = 0; u < USERS; u++) sum += (2 * bits[i][u] - 1) * codes[u][c];
            signal[c] = sum;
            energy += sum * sum;
        }
        for (int u = 0; u < USERS; u++) {
            int sum = 0;
            for (int c = 0; c < CHIPS; c++) sum += signal[c] * codes[u][c];
            if ((sum > 0) != bits[i][u]) wrong[u]++, any = 1;
        }
        spoilt += any;
    }
    for (int u = 0; u < USERS; u++) {
        total += wrong[u];
        if (wrong[u] > worst) worst = wrong[u];
    }
    printf("%ld %ld %ld %ld\n", total, worst, spoilt, energy);
    return 0;
}
