// Langton's ant for N steps on a speckled torus of 128 by 128: the black cells, and its last place and heading.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static char grid[128][128];

int main(int argc, char **argv) {
    long n = atol(argv[1]), black = 0;
    int dr[4] = {-1, 0, 1, 0}, dc[4] = {0, 1, 0, -1}, r = 64, c = 64, d = 0;
    for (int i = 0; i < 128; i++)
        for (int j = 0; j < 128; j++) grid[i][j] = hash(128 * i + j) % 50 == 0;
    for (long step = 0; step < n; step++) {
        d = (grid[r][c] ? d + 3 : d + 1) & 3;
        grid[r][c] = !grid[r][c];
        r = (r + dr[d]) & 127, c = (c + dc[d]) & 127;
    }
    for (int i = 0; i < 128; i++)
        for (int j = 0; j < 128; j++) black += grid[i][j];
    printf("%ld %d %d %d\n", black, r, c, d);
}
