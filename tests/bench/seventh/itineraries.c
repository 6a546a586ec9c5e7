// Checks N air journeys of one to six legs for missed connections, repeated airports and the longest wait.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { PORTS = 50 };

typedef struct { int to, wait, flight, delay; } Leg;

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start), minimum[PORTS];
    start[0] = 0;
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + 1 + hash(i) % 6;
    Leg *legs = malloc(start[n] * sizeof *legs);
    for (int j = 0; j < start[n]; j++) {
        int k = n + 4 * j, late = hash(k + 3) % 150 - 60;
        legs[j] = (Leg){hash(k) % PORTS, 20 + hash(k + 1) % 200, 40 + hash(k + 2) % 600, late > 0 ? late : 0};
    }
    for (int p = 0; p < PORTS; p++) minimum[p] = 25 + 5 * (p % 7);
    long broken = 0, stranded[PORTS] = {0}, loops = 0, waits = 0, minutes = 0;
    for (int i = 0; i < n; i++) {
        const Leg *leg = legs + start[i];
        int count = start[i + 1] - start[i], stuck = -1, longest = 0, arrive = 0, repeated = 0;
        for (int j = 0; j < count; j++) {
            arrive += leg[j].wait + leg[j].flight;
            for (int k = 0; k < j; k++) repeated |= leg[k].to == leg[j].to;
            if (j == 0) continue;
            if (leg[j].wait > longest) longest = leg[j].wait;
            if (stuck < 0 && leg[j].wait - leg[j - 1].delay < minimum[leg[j - 1].to]) stuck = leg[j - 1].to;
        }
        if (stuck >= 0) broken++, stranded[stuck]++;
        else minutes += arrive + leg[count - 1].delay;
        loops += repeated, waits += longest;
    }
    int worst = 0;
    for (int p = 0; p < PORTS; p++)
        if (stranded[p] > stranded[worst]) worst = p;
    printf("%ld %d %ld %ld %ld %ld\n", broken, worst, stranded[worst], loops, waits, minutes);
    return 0;
}
