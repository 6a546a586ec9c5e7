// The steps from the top row of an N by N maze to each cell that can be reached, by breadth-first search.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    char *open = NEW(char, n * n);
    long *dist = NEW(long, n * n), *qr = NEW(long, n * n), *qc = NEW(long, n * n), tail = 0, far = -1, sum = 0;
    const int dr[] = {-1, 1, 0, 0}, dc[] = {0, 0, -1, 1};
    for (long i = 0; i < n * n; i++) { open[i] = hash(i + 1) % 100 >= 28; dist[i] = -1; }
    for (long c = 0; c < n; c++)
        if (open[c]) { dist[c] = 0; qc[tail++] = c; }
    for (long head = 0; head < tail; head++) {
        long r = qr[head], c = qc[head];
        for (int k = 0; k < 4; k++) {
            long y = r + dr[k], x = c + dc[k];
            if (y >= 0 && y < n && x >= 0 && x < n && open[y * n + x] && dist[y * n + x] < 0) {
                dist[y * n + x] = dist[r * n + c] + 1;
                qr[tail] = y;
                qc[tail++] = x;
            }
        }
    }
    for (long i = 0; i < n * n; i++) { far = MAX(far, dist[i]); sum += MAX(0, dist[i]); }
    printf("%ld %ld %ld\n", tail, far, sum);
    return 0;
}
