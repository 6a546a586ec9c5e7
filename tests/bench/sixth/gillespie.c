// Simulates N outbreaks in a town of 1000 event by event, with an incubation stage and a lockdown.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int draws;

static double uniform(void) { return (0.5 + hash(++draws)) / 16777216; }

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    long cases = 0, peaks = 0, days = 0, minor = 0;
    for (int run = 0; run < n; run++) {
        int i = 1 + run % 4, s = 1000 - i, e = 0, peak = i;
        double t = 0, contact = 0.0005;
        while (e + i > 0) {
            double catching = contact * (s * i), sickening = 0.25 * e, rate = catching + (sickening + 0.2 * i);
            t -= log(uniform()) / rate;
            double u = rate * uniform();
            if (u < catching) {
                s--, e++;
            } else if (u < catching + sickening) {
                e--, i++;
                if (i > peak) peak = i;
                if (i >= 60) contact = 0.0003;
            } else {
                i--;
            }
        }
        cases += 1000 - s;
        peaks += peak;
        days += (long)t;
        minor += 1000 - s < 50;
    }
    printf("%ld %ld %ld %ld %d\n", cases, peaks, days, minor, draws);
    return 0;
}
