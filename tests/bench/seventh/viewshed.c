// Finds the ground that a lookout sees along N rays of terrain, by the running maximum of the slope.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { STEPS = 400, EYE = 30 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*z)[STEPS] = malloc(n * sizeof *z);
    for (int r = 0; r < n; r++)
        for (int s = 0, height = 0; s < STEPS; s++) z[r][s] = height += hash(r * STEPS + s) % 21 - 10;
    long seen = 0, farthest = 0, ridges = 0, at[STEPS] = {0}, moment = 0;
    for (int r = 0; r < n; r++) {
        double horizon = -1e300;
        int last = 0, before = 0;
        for (int s = 0; s < STEPS; s++) {
            double slope = (double)(z[r][s] - EYE) / (s + 1);
            int visible = slope >= horizon;
            if (visible) horizon = slope, last = s, seen++, at[s]++;
            ridges += before > visible;
            before = visible;
        }
        farthest += last;
    }
    for (int s = 0; s < STEPS; s++) moment += s * at[s];
    printf("%ld %ld %ld %ld\n", seen, farthest, ridges, moment);
    return 0;
}
