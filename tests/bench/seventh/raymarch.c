// Renders N by N pixels of a ball, a ring and a box above a floor, by marching rays through a distance field.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static double shift[3];

static double length(double x, double y, double z) { return sqrt(x * x + y * y + z * z); }
static double min(double a, double b) { return a < b ? a : b; }
static double beyond(double x) { return fabs(x) > 0.7 ? fabs(x) - 0.7 : 0; }

static double field(double x, double y, double z) {
    double ball = length(x - (-1.5 + shift[0]), y, z - 5) - 0.9;
    double ring = length(length(x - (1.2 + shift[1]), z - 4.5, 0) - 0.8, y + 0.4, 0) - 0.25;
    double box = length(beyond(x - shift[2]), beyond(y - 0.5), beyond(z - 7)) - 0.1;
    return min(min(ball, ring), min(box, y + 1));
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    for (int k = 0; k < 3; k++) shift[k] = hash(1 + k) % 100 / 250.0;
    long hits = 0, allSteps = 0, depth = 0;
    for (int row = 0; row < n; row++)
        for (int column = 0; column < n; column++) {
            double x = (column + 0.5) / n - 0.5, y = 0.5 - (row + 0.5) / n, size = length(x, y, 1), z = 1 / size, t = 0, d;
            int steps = 0;
            x /= size, y /= size;
            do {
                d = field(t * x, t * y, t * z);
                t += d, steps++;
            } while (d >= 0.001 && t <= 20 && steps < 64);
            allSteps += steps;
            if (d < 0.001) hits++, depth += (long)(10 * t);
        }
    printf("%ld %ld %ld\n", hits, allSteps, depth);
    return 0;
}
