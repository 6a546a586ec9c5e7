// Merges the overlapping ones of N bookings in each room, and totals the blocks and the busy time.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

struct booking { long start, end; };
static int by_start(const void *a, const void *b) {
    return ((struct booking *)a)->start - ((struct booking *)b)->start;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long rooms = 1 + n / 30, *room = NEW(long, n), *first = NEW(long, rooms + 1), *used = NEW(long, rooms);
    struct booking *all = NEW(struct booking, n);
    for (long i = 0; i < n; i++) { room[i] = hash(3 * (i + 1)) % rooms; first[room[i] + 1]++; }
    for (long r = 0; r < rooms; r++) first[r + 1] += first[r];
    for (long i = 0; i < n; i++) {
        long start = hash(3 * i + 4) % 5000;
        all[first[room[i]] + used[room[i]]++] = (struct booking){start, start + 1 + hash(3 * i + 5) % 200};
    }
    long blocks = 0, total = 0, most = 0;
    for (long r = 0; r < rooms; r++) {
        struct booking *b = all + first[r];
        qsort(b, used[r], sizeof *b, by_start);
        long busy = 0;
        for (long i = 0; i < used[r];) {
            long start = b[i].start, reach = b[i].end;
            for (; i < used[r] && b[i].start <= reach; i++) reach = MAX(reach, b[i].end);
            blocks++;
            busy += reach - start;
        }
        total += busy;
        most = MAX(most, busy);
    }
    printf("%ld %ld %ld\n", blocks, total, most);
    return 0;
}
