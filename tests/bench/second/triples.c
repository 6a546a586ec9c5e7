// Counts the Pythagorean triples of perimeter at most N, the primitive ones and all, by recursion on Berggren's tree.
#include <stdio.h>
#include <stdlib.h>

typedef struct { long primitive, all; } Count;
static long n;

static Count walk(long a, long b, long c) {
    long p = a + b + c;
    if (p > n) return (Count){0, 0};
    Count x = walk(a + 2 * (c - b), 2 * (a + c) - b, 3 * c + 2 * (a - b));
    Count y = walk(a + 2 * (b + c), b + 2 * (a + c), 3 * c + 2 * (a + b));
    Count z = walk(2 * (b + c) - a, b + 2 * (c - a), 3 * c + 2 * (b - a));
    return (Count){1 + x.primitive + y.primitive + z.primitive, n / p + x.all + y.all + z.all};
}

int main(int argc, char **argv) {
    n = atol(argv[1]);
    Count c = walk(3, 4, 5);
    printf("%ld %ld\n", c.primitive, c.all);
}
