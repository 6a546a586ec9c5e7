// Checks the checksums of N sentences from a GPS receiver, and sums up the good fixes.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    char **lines = malloc(n * sizeof *lines), text[80];
    for (int i = 0; i < n; i++) {
        int length = sprintf(text, "$GPGGA,%d,%d,N,%d,E,%d,%d", hash(i) % 235959, hash(n + i) % 9000000,
                             hash(2 * n + i) % 18000000, hash(3 * n + i) % 13, hash(4 * n + i) % 3000);
        int sum = hash(5 * n + i) % 20 == 0;
        for (int k = 1; k < length; k++) sum ^= text[k];
        sprintf(text + length, "*%02X", sum);
        lines[i] = strdup(text);
    }
    long good = 0, fixes = 0, altitude = 0, north = 0;
    for (int i = 0; i < n; i++) {
        char *line = lines[i], *fields[8] = {line + 1};
        int end = strlen(line) - 3, sum = 0, count = 1;
        for (int k = 1; k < end; k++) sum ^= line[k];
        if (sum != strtol(line + end + 1, NULL, 16)) continue;
        good++;
        for (int k = 1; k < end; k++)
            if (line[k] == ',') fields[count++] = line + k + 1;
        if (atoi(fields[6]) < 4) continue;
        fixes++;
        altitude += atoi(fields[7]);
        int latitude = atoi(fields[2]);
        if (latitude > north) north = latitude;
    }
    printf("%ld %ld %ld %ld\n", good, fixes, altitude, north);
    return 0;
}
