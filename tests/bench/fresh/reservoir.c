// The daily level of N reservoirs over a year, which never falls below empty, for sixteen rates of demand.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *rain = NEW(long, n * 365), dry = 0, high = 0, worst = 0;
    for (long i = 0; i < n * 365; i++) rain[i] = hash(i + 1) % 100;
    for (long demand = 42; demand <= 57; demand++) {
        long day[365] = {0}, most = 0;
        for (long i = 0; i < n; i++) {
            long net = 0, low = 0, top = 0;
            for (int d = 0; d < 365; d++) {
                net += rain[i * 365 + d] - demand;
                low = MIN(low, net);
                long level = net - low;
                dry += level == 0;
                top = MAX(top, level);
                day[d] += level;
            }
            high += top;
        }
        for (int d = 0; d < 365; d++) most = MAX(most, day[d]);
        worst += most;
    }
    printf("%ld %ld %ld\n", dry, high, worst);
    return 0;
}
