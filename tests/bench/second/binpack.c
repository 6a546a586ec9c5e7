// Packs N parcels into vans by first fit: the vans used, those exactly full, and a checksum of the assignment.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), vans = 0, full = 0, check = 0;
    int *room = malloc(n * sizeof *room);
    for (long i = 1; i <= n; i++) {
        long w = 50 + hash(i) % 600, b = 0;
        while (b < vans && room[b] < w) b++;
        if (b == vans) room[vans++] = 1000;
        room[b] -= w;
        check += (b + 1) * w;
    }
    for (long b = 0; b < vans; b++) full += room[b] == 0;
    printf("%ld %ld %ld\n", vans, full, check);
}
