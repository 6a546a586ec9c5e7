// Compares twelve candidates pair by pair on the marks of N voters, and finds the Copeland and the minimax winners.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { K = 12 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int (*marks)[K] = malloc(n * sizeof *marks), appeal[K], prefer[K][K] = {0};
    for (int a = 0; a < K; a++) appeal[a] = hash(99 + a) % 7;
    for (int v = 0; v < n; v++)
        for (int a = 0; a < K; a++) marks[v][a] = appeal[a] + hash(v * K + a) % 50;
    for (int v = 0; v < n; v++)
        for (int a = 0; a < K; a++)
            for (int b = 0; b < K; b++) prefer[a][b] += marks[v][a] > marks[v][b];
    int copeland[K] = {0}, worst[K] = {0}, first = 0, safest = 0;
    long margins = 0, weighted = 0;
    for (int a = 0; a < K; a++) {
        for (int b = 0; b < K; b++) {
            int margin = prefer[a][b] - prefer[b][a];
            copeland[a] += (margin > 0) - (margin < 0);
            if (margin < worst[a]) worst[a] = margin;
            margins += abs(margin);
            weighted += (a + 1L) * prefer[a][b];
        }
        if (copeland[a] > copeland[first]) first = a;
        if (worst[a] > worst[safest]) safest = a;
    }
    printf("%d %d %ld %ld\n", first, safest, margins, weighted);
    return 0;
}
