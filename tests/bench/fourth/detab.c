// Expands the tabs of N lines to stops eight columns apart, trims their ends, and measures them.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static const char keys[] = "etaoinshrdlu  ;\t";
    int *start = calloc(n + 1, sizeof *start);
    for (int l = 0; l < n; l++) start[l + 1] = start[l] + hash(600000001 + l) % 70;
    char *text = malloc(start[n] + 1);
    for (int i = 0; i < start[n]; i++) text[i] = keys[hash(i + 1) % 16];

    long length = 0, overlong = 0, indents = 0, columns = 0;
    for (int l = 0; l < n; l++) {
        char wide[70 * 8];
        int w = 0;
        for (int i = start[l]; i < start[l + 1]; i++) {
            if (text[i] == '\t') {
                do wide[w++] = ' ';
                while (w % 8);
            } else {
                wide[w++] = text[i];
            }
        }
        while (w > 0 && wide[w - 1] == ' ') w--;
        int indent = 0;
        while (indent < w && wide[indent] == ' ') indent++;
        length += w;
        overlong += w > 80;
        indents += indent;
        for (int i = 0; i < w; i++)
            if (wide[i] == ';') columns += i + 1;
    }
    printf("%ld %ld %ld %ld\n", length, overlong, indents, columns);
    return 0;
}
