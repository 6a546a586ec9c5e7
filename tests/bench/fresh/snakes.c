// Plays N games of snakes and ladders with a seeded die: all the turns, the longest game, and the slides.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long seed = 12345;
static long roll(void) {
    seed = seed * 48271 % 2147483647;
    return 1 + seed % 6;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    const int from[] = {1, 4, 9, 21, 28, 36, 51, 71, 80, 16, 47, 49, 56, 62, 64, 87, 93, 95, 98};
    const int onto[] = {38, 14, 31, 42, 84, 44, 67, 91, 100, 6, 26, 11, 53, 19, 60, 24, 73, 75, 78};
    long jump[101], total = 0, longest = 0, slides = 0;
    for (int i = 0; i <= 100; i++) jump[i] = i;
    for (int i = 0; i < 19; i++) jump[from[i]] = onto[i];
    for (long game = 0; game < n; game++) {
        long at = 0, turns = 0;
        do {
            turns++;
            long to = at + roll();
            if (to <= 100) { at = jump[to]; slides += at < to; }
        } while (at != 100);
        total += turns;
        longest = MAX(longest, turns);
    }
    printf("%ld %ld %ld\n", total, longest, slides);
    return 0;
}
