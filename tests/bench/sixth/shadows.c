// Casts the shadows of a low sun in the east, the south and the west on an N by N terrain, and tallies the light.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *height = malloc(sizeof *height * n * n), *column = calloc(n, sizeof *column), *top = malloc(n * sizeof *top);
    char *light = calloc(n, n);
    for (int i = 0; i < n; i++) {
        int row = 0;
        for (int j = 0; j < n; j++) {
            int step = hash(i * n + j) % 9 - 4;
            row += step;
            column[j] += step;
            height[i * n + j] = row + column[j];
        }
    }
    for (int i = 0; i < n; i++) {
        int *h = height + i * n, west = h[0], east = h[n - 1];
        for (int j = 0; j < n; j++)
            if (h[j] + j >= west) west = h[j] + j, light[i * n + j]++;
        for (int j = 0; j < n; j++)
            if (h[n - 1 - j] + j >= east) east = h[n - 1 - j] + j, light[i * n + n - 1 - j]++;
    }
    for (int j = 0; j < n; j++) top[j] = height[(n - 1) * n + j];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            int at = (n - 1 - i) * n + j, ray = height[at] + 3 * i;
            if (ray >= top[j]) top[j] = ray, light[at] += 2;
        }
    long counts[5] = {0}, weighted = 0;
    for (int i = 0; i < n * n; i++) {
        counts[(int)light[i]]++;
        weighted += light[i] * height[i];
    }
    for (int k = 0; k < 5; k++) printf("%ld ", counts[k]);
    printf("%ld\n", weighted);
    return 0;
}
