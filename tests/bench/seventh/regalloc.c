// Gives twelve registers to N live ranges by linear scan, and spills the range that ends last.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { REGISTERS = 12 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const int reach[4] = {8, 8, 16, 80};
    int *start = malloc(n * sizeof *start), *end = malloc(n * sizeof *end), *place = malloc(n * sizeof *place);
    for (int i = 0, at = 0; i < n; i++) {
        int h = hash(2 * i + 1);
        start[i] = at += hash(2 * i) % 3;
        end[i] = at + 1 + h / 4 % reach[h % 4];
        place[i] = -1;
    }
    int holder[REGISTERS] = {0}, until[REGISTERS] = {0};
    long spilled = 0, evicted = 0, cost = 0, check = 0;
    for (int i = 0; i < n; i++) {
        int r = 0;
        while (r < REGISTERS && until[r] > start[i]) r++;
        if (r == REGISTERS) {
            r = 0;
            for (int k = 1; k < REGISTERS; k++)
                if (until[k] > until[r]) r = k;
            if (until[r] <= end[i]) continue;
            place[holder[r]] = -1, evicted++;
        }
        holder[r] = i, until[r] = end[i], place[i] = r;
    }
    for (int i = 0; i < n; i++) {
        if (place[i] < 0) spilled++, cost += end[i] - start[i];
        check += place[i] + 1;
    }
    printf("%ld %ld %ld %ld\n", spilled, evicted, cost, check);
    return 0;
}
