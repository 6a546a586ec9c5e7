// The backlog of N depots over 365 days at five levels of capacity, by scans: the days behind and the worst backlog for each level.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), behind[5] = {0}, worst[5] = {0};
    int (*demand)[365] = malloc(n * sizeof *demand), capacity[5] = {48, 50, 52, 55, 60};
    for (long d = 0; d < n; d++)
        for (int t = 0; t < 365; t++) demand[d][t] = hash(d * 365 + t + 1) % 100;
    for (int c = 0; c < 5; c++)
        for (long d = 0; d < n; d++) {
            long net = 0, low = 0;
            for (int t = 0; t < 365; t++) {
                net += demand[d][t] - capacity[c];
                if (net < low) low = net;
                behind[c] += net > low;
                if (net - low > worst[c]) worst[c] = net - low;
            }
        }
    for (int c = 0; c < 5; c++) printf("%ld ", behind[c]);
    for (int c = 0; c < 5; c++) printf("%ld%c", worst[c], c < 4 ? ' ' : '\n');
}
