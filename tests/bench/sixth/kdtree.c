// Builds a k-d tree of N charging points by insertion, and finds the nearest one to each of N cars.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int (*points)[2], (*child)[2], nearest;
static long best, visits;

static void search(const int *car, int axis, int node) {
    if (node < 0) return;
    visits++;
    long dx = car[0] - points[node][0], dy = car[1] - points[node][1], d = dx * dx + dy * dy;
    if (d < best) best = d, nearest = node;
    long gap = car[axis] - points[node][axis];
    search(car, 1 - axis, child[node][gap >= 0]);
    if (best > gap * gap) search(car, 1 - axis, child[node][gap < 0]);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*cars)[2] = malloc(n * sizeof *cars);
    points = malloc(n * sizeof *points);
    child = malloc(n * sizeof *child);
    for (int p = 0; p < n; p++)
        for (int k = 0; k < 2; k++) {
            points[p][k] = hash(2 * p + k) % 100000;
            cars[p][k] = hash(2 * n + 2 * p + k) % 100000;
            child[p][k] = -1;
        }
    for (int p = 1; p < n; p++) {
        int node = 0, side;
        for (int axis = 0;; axis = 1 - axis) {
            side = points[p][axis] >= points[node][axis];
            if (child[node][side] < 0) break;
            node = child[node][side];
        }
        child[node][side] = p;
    }
    long squares = 0, chosen = 0;
    for (int c = 0; c < n; c++) {
        best = 1000000000000;
        search(cars[c], 0, 0);
        squares += best;
        chosen += nearest;
    }
    printf("%ld %ld %ld\n", squares, chosen, visits);
    return 0;
}
