// Finds the cell references in N spreadsheet formulas, and measures the block of cells that each one spans.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int capital(char c) { return c >= 'A' && c <= 'Z'; }

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    char **formulas = malloc(n * sizeof *formulas), text[64];
    for (int i = 0, next = n; i < n; i++) {
        int length = 0;
        for (int t = 1 + hash(i) % 6; t > 0; t--) {
            int h = hash(next++);
            text[length++] = "+-*/"[h / 2048 % 4];
            if (h % 3 > 0) text[length++] = 'A' + h / 3 / 26 % 26;
            if (h % 3 > 1) text[length++] = 'A' + h / 3 % 26;
            length += sprintf(text + length, "%d", 1 + h / 8192 % 2000);
        }
        text[0] = '=';
        formulas[i] = strdup(text);
    }
    long linked = 0, refs = 0, columns = 0, cells = 0;
    for (int i = 0; i < n; i++) {
        int top = 1 << 30, bottom = 0, left = 1 << 30, right = 0;
        for (const char *at = formulas[i]; *at;) {
            if (!capital(*at)) {
                at++;
                continue;
            }
            int column = 0, row = 0;
            while (capital(*at)) column = 26 * column + *at++ - 'A' + 1;
            while (*at >= '0' && *at <= '9') row = 10 * row + *at++ - '0';
            if (!row) continue;
            refs++;
            columns += column;
            if (row < top) top = row;
            if (row > bottom) bottom = row;
            if (column < left) left = column;
            if (column > right) right = column;
        }
        if (bottom) linked++, cells += (bottom - top + 1L) * (right - left + 1);
    }
    printf("%ld %ld %ld %ld\n", linked, refs, columns, cells);
    return 0;
}
