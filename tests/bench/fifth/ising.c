// Runs N Metropolis sweeps of a 64 by 64 Ising magnet near its critical temperature.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { L = 64 };

static long seed = 12345;

static double uniform(void) {
    seed = seed * 48271 % 2147483647;
    return seed / 2147483647.0;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int spin[L][L];
    for (int i = 0; i < L; i++)
        for (int j = 0; j < L; j++) spin[i][j] = 1;
    double chance[5];
    for (int cost = 0; cost < 5; cost++) chance[cost] = exp(-2 * cost / 2.3);
    long flips = 0, magnet = L * L, order = 0;
    for (int sweep = 0; sweep < n; sweep++) {
        for (int i = 0; i < L; i++)
            for (int j = 0; j < L; j++) {
                int field = spin[(i + L - 1) % L][j] + spin[(i + 1) % L][j] + spin[i][(j + L - 1) % L] + spin[i][(j + 1) % L];
                int cost = field * spin[i][j];
                if (cost <= 0 || uniform() < chance[cost]) {
                    spin[i][j] = -spin[i][j];
                    magnet += 2 * spin[i][j];
                    flips++;
                }
            }
        order += labs(magnet);
    }
    printf("%ld %ld\n", flips, order);
    return 0;
}
