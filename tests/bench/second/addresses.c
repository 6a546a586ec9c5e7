// Checks N strings as dotted IPv4 addresses: those with four fields, the valid ones, those in the lower half, and the sum of their values.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = n, four = 0, valid = 0, lower = 0, sum = 0;
    for (long i = 1; i <= n; i++) {
        char line[16];
        int len = 7 + hash(i) % 9, fields = 0, ok = 1;
        unsigned long ip = 0;
        for (int j = 0; j < len; j++) line[j] = "01112223456789....."[hash(++at) % 19];
        for (int j = 0; j <= len; j++) {
            int start = j;
            long value = 0;
            for (; j < len && line[j] != '.'; j++) value = 10 * value + line[j] - '0';
            int width = j - start;
            if (width < 1 || width > 3 || value > 255 || (width > 1 && line[start] == '0')) ok = 0;
            ip = 256 * ip + value;
            fields++;
        }
        if (fields != 4) continue;
        four++;
        if (ok) valid++, lower += ip < 1UL << 31, sum += ip;
    }
    printf("%ld %ld %ld %ld\n", four, valid, lower, sum);
}
