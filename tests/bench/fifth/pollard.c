// Splits N products of two primes by Pollard's rho method, and counts the steps.
#include <stdio.h>
#include <stdlib.h>

static long steps;

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static long gcd(long a, long b) { return b == 0 ? a : gcd(b, a % b); }

static int is_prime(int odd) {
    for (int d = 3; d * d <= odd; d += 2)
        if (odd % d == 0) return 0;
    return 1;
}

static int next_prime(int odd) {
    while (!is_prime(odd)) odd += 2;
    return odd;
}

static long rho(long m) {
    for (long c = 1;; c++) {
        long x = 2, y = 2, d;
        do {
            x = (x * x + c) % m;
            y = (y * y + c) % m;
            y = (y * y + c) % m;
            d = gcd(m, labs(x - y));
            steps++;
        } while (d == 1);
        if (d != m) return d;
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    long *small = malloc(n * sizeof *small), *large = malloc(n * sizeof *large);
    for (int i = 0; i < n; i++) {
        small[i] = next_prime(10001 + 2 * (hash(i + 1) % 7000));
        large[i] = next_prime(30001 + 2 * (hash(n + i + 1) % 10000));
    }
    long smaller = 0, total = 0;
    for (int i = 0; i < n; i++) {
        long factor = rho(small[i] * large[i]);
        smaller += factor == small[i];
        total += factor;
    }
    printf("%ld %ld %ld\n", steps, smaller, total);
    return 0;
}
