// Matches N students, with twelve choices each, to N places by deferred acceptance.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { CHOICES = 12 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int (*wish)[CHOICES] = malloc(n * sizeof *wish), (*mark)[CHOICES] = malloc(n * sizeof *mark);
    for (int s = 0; s < n; s++)
        for (int k = 0; k < CHOICES; k++) {
            wish[s][k] = hash(s * CHOICES + k + 1) % n;
            mark[s][k] = 1 + hash(500000001 + s * CHOICES + k) % 1000;
        }

    int *holder = malloc(n * sizeof *holder), *bar = calloc(n, sizeof *bar), *tried = calloc(n, sizeof *tried);
    for (int p = 0; p < n; p++) holder[p] = -1;
    long bumped = 0;
    for (int first = 0; first < n; first++) {
        int s = first;
        while (s >= 0 && tried[s] < CHOICES) {
            int k = tried[s]++, p = wish[s][k];
            if (mark[s][k] > bar[p]) {
                int old = holder[p];
                bar[p] = mark[s][k];
                holder[p] = s;
                s = old;
                bumped += s >= 0;
            }
        }
    }
    long placed = 0, tries = 0, bars = 0;
    for (int i = 0; i < n; i++) {
        placed += holder[i] >= 0;
        tries += tried[i];
        bars += bar[i];
    }
    printf("%ld %ld %ld %ld\n", placed, tries, bumped, bars);
    return 0;
}
