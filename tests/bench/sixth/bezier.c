// Samples N bicubic Bezier patches on a grid of nine by nine, and measures their volume, relief and steep edges.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { GRID = 9 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const int ways[4] = {1, 3, 3, 1};
    double basis[GRID][4];
    for (int i = 0; i < GRID; i++)
        for (int k = 0; k < 4; k++) basis[i][k] = ways[k] * pow(i / 8.0, k) * pow(1 - i / 8.0, 3 - k);
    int (*control)[4][4] = malloc(n * sizeof *control);
    for (int p = 0; p < n; p++)
        for (int k = 0; k < 16; k++) control[p][k / 4][k % 4] = hash(16 * p + k) % 1000;
    long volume = 0, relief = 0, steep = 0;
    for (int p = 0; p < n; p++) {
        double curves[GRID][4], surface[GRID][GRID], sum = 0, low = 1e9, high = -1e9;
        for (int j = 0; j < GRID; j++)
            for (int r = 0; r < 4; r++) {
                curves[j][r] = 0;
                for (int k = 0; k < 4; k++) curves[j][r] += basis[j][k] * control[p][r][k];
            }
        for (int i = 0; i < GRID; i++)
            for (int j = 0; j < GRID; j++) {
                double z = 0;
                for (int r = 0; r < 4; r++) z += basis[i][r] * curves[j][r];
                surface[i][j] = z;
                sum += z;
                if (z < low) low = z;
                if (z > high) high = z;
                if (j > 0) steep += fabs(surface[i][j - 1] - z) > 150;
            }
        volume += (long)sum;
        relief += (long)(high - low);
    }
    printf("%ld %ld %ld\n", volume, relief, steep);
    return 0;
}
