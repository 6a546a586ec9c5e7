// Periods of the continued fractions of the square roots up to N: the odd ones, their sum, the longest, and where it is.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static long period(long k) {
    long root = sqrt(k), m = 0, d = 1, a = root, length = 0;
    if (root * root == k) return 0;
    do {
        m = d * a - m;
        d = (k - m * m) / d;
        a = (root + m) / d;
        length++;
    } while (a != 2 * root);
    return length;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), odd = 0, sum = 0, longest = -1, where = 0;
    for (long k = 1; k <= n; k++) {
        long p = period(k);
        odd += p % 2;
        sum += p;
        if (p > longest) longest = p, where = k;
    }
    printf("%ld %ld %ld %ld\n", odd, sum, longest, where);
}
