// Parses N days of shifts such as 07:15-09:40,10:05-12:30, and totals work, overtime and short breaks.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

// Reads a time such as 07:15, and moves past it.
static int minutes(char **p) {
    int hours = strtol(*p, p, 10);
    return 60 * hours + strtol(*p + 1, p, 10);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    char **sheet = malloc(n * sizeof *sheet), *end = malloc(48L * n);
    for (int d = 0, serial = 0; d < n; d++) {
        int punches = 2 * (1 + hash(600000000 + d) % 4), time = 300;
        sheet[d] = end;
        for (int k = 0; k < punches; k++) {
            time += 10 + hash(serial++) % 130;
            if (k > 0) *end++ = k % 2 ? '-' : ',';
            *end++ = '0' + time / 600;
            *end++ = '0' + time / 60 % 10;
            *end++ = ':';
            *end++ = '0' + time % 60 / 10;
            *end++ = '0' + time % 10;
        }
        *end++ = 0;
    }

    long length = 0, total = 0, overtime = 0, rushed = 0, late = 0;
    for (int d = 0; d < n; d++) {
        char *p = sheet[d];
        int worked = 0, last = -1, short_break = 0;
        while (*p) {
            int from = minutes(&p);
            p++;
            int to = minutes(&p);
            if (*p == ',') p++;
            worked += to - from;
            if (last >= 0 && from - last < 20) short_break = 1;
            if (to > 900) late += to - (from > 900 ? from : 900);
            last = to;
        }
        length += p - sheet[d];
        total += worked;
        if (worked > 300) overtime += worked - 300;
        rushed += short_break;
    }
    printf("%ld %ld %ld %ld %ld\n", length, total, overtime, rushed, late);
    return 0;
}
