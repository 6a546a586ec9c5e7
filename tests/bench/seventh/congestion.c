// Simulates N TCP transfers round by round, with slow start, halving on loss and timeouts.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *sizes = malloc(n * sizeof *sizes), *pipes = malloc(n * sizeof *pipes), most[3] = {0};
    for (int i = 0; i < n; i++) sizes[i] = 200 + hash(2 * i) % 5000, pipes[i] = 10 + hash(2 * i + 1) % 90;
    long total[3] = {0};
    for (int i = 0; i < n; i++) {
        int left = sizes[i], window = 1, limit = 64, rounds = 0, losses = 0, timeouts = 0;
        while (left > 0) {
            int luck = hash(rounds++ + 1000 * i) % 1000;
            if (luck < 5) timeouts++, limit = max(2, window / 2), window = 1;
            else if (window > pipes[i] || luck < 5 + window) {
                losses++, left -= min(window - 1, pipes[i]);
                window = limit = max(2, window / 2);
            } else {
                left -= window;
                window = window < limit ? min(limit, 2 * window) : window + 1;
            }
        }
        int stats[3] = {rounds, losses, timeouts};
        for (int k = 0; k < 3; k++) total[k] += stats[k], most[k] = max(most[k], stats[k]);
    }
    printf("%ld %ld %ld %d %d %d\n", total[0], total[1], total[2], most[0], most[1], most[2]);
    return 0;
}
