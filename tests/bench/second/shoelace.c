// Measures N polygons of 3 to 16 corners: twice their area, the lattice points on their edges, and those that always turn one way.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int gcd(int a, int b) {
    while (b) {
        int r = a % b;
        a = b, b = r;
    }
    return a;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = n, areas = 0, points = 0, one_way = 0;
    for (long i = 1; i <= n; i++) {
        int len = 3 + hash(i) % 14, x[18], y[18], left = 0, right = 0;
        long area = 0;
        for (int j = 0; j < len; j++) {
            long h = hash(++at);
            x[j] = h % 1000, y[j] = h / 1000 % 1000;
        }
        for (int j = 0; j < 2; j++) x[len + j] = x[j], y[len + j] = y[j];
        for (int j = 0; j < len; j++) {
            int dx = x[j + 1] - x[j], dy = y[j + 1] - y[j];
            int turn = dx * (y[j + 2] - y[j + 1]) - dy * (x[j + 2] - x[j + 1]);
            area += x[j] * y[j + 1] - y[j] * x[j + 1];
            points += gcd(abs(dx), abs(dy));
            left += turn > 0;
            right += turn < 0;
        }
        areas += labs(area);
        one_way += left == len || right == len;
    }
    printf("%ld %ld %ld\n", areas, points, one_way);
}
