// Runs 100 steps of the Nagel-Schreckenberg traffic model on N ring roads of 80 cars each.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { CARS = 80 };

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int (*place)[CARS] = malloc(n * sizeof *place);
    int (*habit)[CARS] = malloc(n * sizeof *habit); // each driver dawdles once in so many steps
    int (*speed)[CARS] = calloc(n, sizeof *speed);
    int *length = calloc(n, sizeof *length), *driven = calloc(n, sizeof *driven);
    for (int r = 0; r < n; r++)
        for (int c = 0; c < CARS; c++) {
            length[r] += 1 + hash(r * CARS + c) % 9;
            place[r][c] = length[r];
            habit[r][c] = 3 + hash(500000000 + r * CARS + c) % 8;
        }

    long stops = 0;
    for (int step = 0; step < 100; step++)
        for (int r = 0; r < n; r++) {
            for (int c = 0; c < CARS; c++) {
                int ahead = c + 1 < CARS ? place[r][c + 1] : place[r][0] + length[r];
                int gap = ahead - place[r][c] - 1, v = speed[r][c] + 1;
                if (v > 5) v = 5;
                if (v > gap) v = gap;
                if (v > 0 && step % habit[r][c] == 0) v--;
                speed[r][c] = v;
            }
            for (int c = 0; c < CARS; c++) {
                place[r][c] += speed[r][c];
                driven[r] += speed[r][c];
                stops += speed[r][c] == 0;
            }
        }
    long total = 0;
    int least = driven[0], most = driven[0];
    for (int r = 0; r < n; r++) {
        total += driven[r];
        if (driven[r] < least) least = driven[r];
        if (driven[r] > most) most = driven[r];
    }
    printf("%ld %d %d %ld\n", total, least, most, stops);
    return 0;
}
