// Simulates a lift that sweeps up and down 16 floors for N passengers, and totals their waits and its travel.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { FLOORS = 16, ROOM = 8 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *when = malloc(n * sizeof *when), *from = malloc(n * sizeof *from), *to = malloc(n * sizeof *to);
    for (int i = 0, t = 0; i < n; i++) {
        when[i] = t += hash(3 * i) % 12;
        from[i] = hash(3 * i + 1) % FLOORS;
        to[i] = (from[i] + 1 + hash(3 * i + 2) % (FLOORS - 1)) % FLOORS;
    }
    int *waiting = malloc(n * sizeof *waiting), riding[ROOM], queue = 0, load = 0;
    int next = 0, done = 0, t = 0, at = 0, way = 1;
    long waits = 0, trips = 0, moves = 0, stops = 0;
    while (done < n) {
        while (next < n && when[next] <= t) waiting[queue++] = next++;
        int stopped = 0, kept = 0, ahead = 0, behind = 0;
        for (int i = 0; i < load; i++) {
            int p = riding[i];
            if (to[p] == at) done++, trips += t - when[p], stopped = 1;
            else riding[kept++] = p;
        }
        load = kept, kept = 0;
        for (int i = 0; i < queue; i++) {
            int p = waiting[i];
            if (from[p] == at && load < ROOM) riding[load++] = p, waits += t - when[p], stopped = 1;
            else waiting[kept++] = p;
        }
        queue = kept;
        if (stopped) stops++, t++;
        for (int i = 0; i < load + queue; i++) {
            int call = way * ((i < load ? to[riding[i]] : from[waiting[i - load]]) - at);
            ahead |= call > 0, behind |= call < 0;
        }
        if (ahead) at += way, moves++;
        else if (behind) way = -way, at += way, moves++;
        t++;
    }
    printf("%d %ld %ld %ld %ld\n", t, waits, trips, moves, stops);
    return 0;
}
