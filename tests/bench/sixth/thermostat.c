// Heats a house for N minutes under a thermostat with hysteresis, a night setback and a rest for the boiler.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double *outside = malloc(n * sizeof *outside), room = 18, wall = 15;
    for (int t = 0; t < n; t++) outside[t] = -5 + hash(t / 180) % 2000 / 100.0;
    int on = 0, rest = 0;
    long starts = 0, burnt = 0, cold = 0;
    for (int t = 0; t < n; t++) {
        int minute = t % 1440;
        double target = minute >= 360 && minute < 1320 ? 20.5 : 16;
        if (on) {
            burnt++;
            if (room > target + 0.5) on = 0, rest = 10;
        } else if (rest > 0) {
            rest--;
        } else if (room < target - 0.5) {
            on = 1;
            starts++;
        }
        double flow = 0.02 * (room - wall);
        room += 0.25 * on - (flow + 0.004 * (room - outside[t]));
        wall += 0.2 * flow - 0.001 * (wall - outside[t]);
        if (room < target - 1) cold++;
    }
    printf("%ld %ld %ld %ld\n", starts, burnt, cold, (long)(1000 * room));
    return 0;
}
