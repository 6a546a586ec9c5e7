// Shortens N IPv6 addresses to their canonical text, without leading zeros and with "::" for the longest run of zeros.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static char *join(char *out, const char *address, int from, int to) {
    for (int g = from; g < to; g++) {
        const char *group = address + 5 * g;
        int skip = 0;
        if (g > from) *out++ = ':';
        while (skip < 3 && group[skip] == '0') skip++;
        while (skip < 4) *out++ = group[skip++];
    }
    return out;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const int range[8] = {1, 1, 1, 1, 16, 256, 65536, 65536};
    char (*full)[40] = malloc(n * sizeof *full), (*brief)[40] = malloc(n * sizeof *brief);
    for (int i = 0; i < n; i++)
        for (int g = 0; g < 8; g++) {
            int h = hash(8 * i + g), value = h / 8 % range[h % 8];
            for (int d = 0; d < 4; d++) full[i][5 * g + d] = "0123456789abcdef"[value >> (12 - 4 * d) & 15];
            full[i][5 * g + 4] = g < 7 ? ':' : 0;
        }
    for (int i = 0; i < n; i++) {
        int run = 0, most = 0, end = 0;
        for (int g = 0; g < 8; g++) {
            run = memcmp(full[i] + 5 * g, "0000", 4) ? 0 : run + 1;
            if (run > most) most = run, end = g + 1;
        }
        char *out = brief[i];
        if (most < 2) out = join(out, full[i], 0, 8);
        else {
            out = join(out, full[i], 0, end - most);
            *out++ = ':', *out++ = ':';
            out = join(out, full[i], end, 8);
        }
        *out = 0;
    }
    long size = 0, folded = 0, least = 40, check = 0;
    for (int i = 0; i < n; i++) {
        int c = 0;
        for (; brief[i][c]; c++) check += brief[i][c] * (c + 1);
        size += c, folded += strstr(brief[i], "::") != NULL;
        if (c < least) least = c;
    }
    printf("%ld %ld %ld %ld\n", size, folded, least, check);
    return 0;
}
