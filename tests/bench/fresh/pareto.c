// Finds which of N offers, each scored in five ways, no other offer beats in all of them.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *s = NEW(long, 5 * n), *losses = NEW(long, n), most = 0, front = 0, places = 0, sum = 0;
    for (long i = 0; i < 5 * n; i++) s[i] = hash(i + 1) % 100;
    for (long i = 0; i < n; i++) {
        long wins = 0;
        for (long j = 0; j < n; j++) {
            int all = 1, any = 0;
            for (int k = 0; k < 5; k++) {
                all &= s[5 * i + k] >= s[5 * j + k];
                any |= s[5 * i + k] > s[5 * j + k];
            }
            wins += all & any;
            losses[j] += all & any;
        }
        most = MAX(most, wins);
    }
    for (long j = 0; j < n; j++) {
        if (!losses[j]) { front++; places += j + 1; }
        sum += losses[j];
    }
    printf("%ld %ld %ld %ld\n", front, places, most, sum);
    return 0;
}
