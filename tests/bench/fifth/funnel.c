// Counts how many of N shoppers pass each step of a purchase in order, and the seconds that the buyers take.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + 1 + hash(i + 1) % 40;
    int total = start[n];
    int *pages = malloc(total * sizeof *pages), *times = malloc(total * sizeof *times);
    for (int i = 0; i < n; i++)
        for (int k = start[i], clock = 0; k < start[i + 1]; k++) {
            pages[k] = hash(n + k + 1) % 8;
            times[k] = clock += 1 + hash(n + total + k + 1) % 90;
        }
    const int steps[5] = {1, 3, 4, 6, 7};
    long passed[5] = {0}, seconds = 0;
    for (int i = 0; i < n; i++)
        for (int k = start[i], step = 0; k < start[i + 1] && step < 5; k++)
            if (pages[k] == steps[step]) {
                passed[step++]++;
                if (step == 5) seconds += times[k];
            }
    for (int step = 0; step < 5; step++) printf("%ld ", passed[step]);
    printf("%ld\n", seconds);
    return 0;
}
