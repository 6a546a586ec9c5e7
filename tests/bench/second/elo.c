// Elo ratings of 1000 players after N games: the best player, the top rating, the greatest loss, and the upsets.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), rating[1001], upsets = 0;
    for (int p = 1; p <= 1000; p++) rating[p] = 1500;
    for (long g = 1; g <= n; g++) {
        long h = hash(g), a = 1 + h % 1000, b = 1 + h / 1000 % 1000;
        if (a == b) continue;
        int won = a > hash(n + g) % (a + b);
        double expect = 1 / (1 + pow(10, (rating[b] - rating[a]) / 400.0));
        long change = floor(0.5 + 32 * (won - expect));
        upsets += won != (rating[a] >= rating[b]);
        rating[a] += change, rating[b] -= change;
    }
    int best = 1, worst = 1;
    for (int p = 2; p <= 1000; p++) {
        if (rating[p] > rating[best]) best = p;
        if (rating[p] < rating[worst]) worst = p;
    }
    printf("%d %ld %ld %ld\n", best, rating[best], 1500 - rating[worst], upsets);
}
