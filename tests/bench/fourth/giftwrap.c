// Wraps a convex hull around each of N clusters of 200 points, and adds up the corners and areas.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

enum { POINTS = 200 };

// Returns the number of corners, and adds twice the area to *area.
static int wrap(const int *x, const int *y, long *area) {
    int first = 0;
    for (int i = 1; i < POINTS; i++)
        if (x[i] < x[first] || (x[i] == x[first] && y[i] < y[first])) first = i;
    int p = first, corners = 0;
    do {
        int q = p;
        for (int i = 0; i < POINTS; i++) {
            int ax = x[q] - x[p], ay = y[q] - y[p], bx = x[i] - x[p], by = y[i] - y[p];
            int turn = ax * by - ay * bx;
            if (turn < 0 || (turn == 0 && bx * bx + by * by > ax * ax + ay * ay)) q = i;
        }
        corners++;
        *area += x[p] * y[q] - x[q] * y[p];
        p = q;
    } while (x[p] != x[first] || y[p] != y[first]);
    return corners;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int (*x)[POINTS] = malloc(n * sizeof *x), (*y)[POINTS] = malloc(n * sizeof *y);
    for (int c = 0; c < n; c++)
        for (int i = 0; i < POINTS; i++) {
            x[c][i] = hash(c * POINTS + i + 1) % 10000;
            y[c][i] = hash(500000001 + c * POINTS + i) % 10000;
        }

    long corners = 0, area = 0;
    int most = 0;
    for (int c = 0; c < n; c++) {
        int count = wrap(x[c], y[c], &area);
        corners += count;
        if (count > most) most = count;
    }
    printf("%ld %ld %d\n", corners, area, most);
    return 0;
}
