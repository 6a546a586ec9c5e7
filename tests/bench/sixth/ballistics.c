// Aims a rescue line launcher at N targets by bisecting its elevation, and flies each trial through drag and wind.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static long steps;

static double fly(double wind, double angle) {
    double x = 0, y = 0, vx = 200 * cos(angle), vy = 200 * sin(angle);
    do {
        double air = vx - wind, drag = 0.0005 * sqrt(air * air + vy * vy);
        vx -= 0.1 * (drag * air);
        vy -= 0.1 * (9.81 + drag * vy);
        x += 0.1 * vx;
        y += 0.1 * vy;
        steps++;
    } while (y >= 0);
    return x - vx * (y / vy);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *distance = malloc(n * sizeof *distance), *wind = malloc(n * sizeof *wind);
    for (int i = 0; i < n; i++) {
        distance[i] = 300 + hash(i) % 1200;
        wind[i] = hash(n + i) % 21 - 10;
    }
    long mils = 0, misses = 0;
    for (int i = 0; i < n; i++) {
        double low = 0, high = 0.7, mid, over;
        int shots = 0;
        do {
            mid = (low + high) / 2;
            over = fly(wind[i], mid) - distance[i];
            if (over > 0) high = mid;
            else low = mid;
            shots++;
        } while (fabs(over) >= 0.5 && shots < 16);
        misses += fabs(over) >= 0.5;
        mils += (long)(1019 * mid);
    }
    printf("%ld %ld %ld\n", steps, mils, misses);
    return 0;
}
