// Cuts N star-shaped polygons of 8 to 32 corners into triangles by clipping ears.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int cross(const int *x, const int *y, int a, int b, int c) {
    return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int p = 0; p < n; p++) start[p + 1] = start[p] + 8 + hash(p) % 25;
    int *xs = malloc(start[n] * sizeof *xs), *ys = malloc(start[n] * sizeof *ys);
    for (int p = 0; p < n; p++)
        for (int j = start[p]; j < start[p + 1]; j++) {
            double radius = 300 + hash(n + j) % 700, angle = M_PI * (2 * (j - start[p])) / (start[p + 1] - start[p]);
            xs[j] = floor(0.3 + radius * cos(angle)), ys[j] = floor(0.3 + radius * sin(angle));
        }
    long total = 0, cuts = 0, allTries = 0;
    for (int p = 0; p < n; p++) {
        const int *x = xs + start[p], *y = ys + start[p];
        int ring[32], m = start[p + 1] - start[p], i = 0, tries = 0;
        for (int j = 0; j < m; j++) ring[j] = j;
        while (m > 2 && tries < 1000) {
            i %= m, tries++;
            int a = ring[(i + m - 1) % m], b = ring[i], c = ring[(i + 1) % m];
            int area = cross(x, y, a, b, c), ear = area >= 0;
            for (int j = 0; ear && j < m; j++) {
                int v = ring[j];
                if (v == a || v == b || v == c) continue;
                ear = cross(x, y, a, b, v) < 0 || cross(x, y, b, c, v) < 0 || cross(x, y, c, a, v) < 0;
            }
            if (ear) {
                total += area, cuts += abs(x[a] - x[c]) + abs(y[a] - y[c]);
                memmove(ring + i, ring + i + 1, (--m - i) * sizeof *ring);
            } else i++;
        }
        allTries += tries;
    }
    printf("%ld %ld %ld\n", total, cuts, allTries);
    return 0;
}
