// Counts the load cycles in N readings of a strain gauge by the rainflow method, and sums their fatigue damage.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *load = malloc(n * sizeof *load), *stack = malloc(n * sizeof *stack), top = 0;
    for (int i = 0; i < n; i++) load[i] = hash(i) % 1000;
    long bins[10] = {0}, damage = 0, cycles = 0, moment = 0;
    for (int i = 0; i < n; i++) {
        int x = load[i];
        if (top >= 1 && x == stack[top - 1]) continue;
        if (top >= 2 && (x > stack[top - 1]) == (stack[top - 1] > stack[top - 2])) top--;
        stack[top++] = x;
        while (top >= 4) {
            long inner = abs(stack[top - 2] - stack[top - 3]);
            if (inner > abs(x - stack[top - 2]) || inner > abs(stack[top - 3] - stack[top - 4])) break;
            bins[inner / 100]++;
            damage += inner * inner * inner;
            top -= 2, stack[top - 1] = x;
        }
    }
    for (int b = 0; b < 10; b++) cycles += bins[b], moment += b * bins[b];
    printf("%ld %ld %ld %d\n", cycles, moment, damage, top);
    return 0;
}
