// Builds a numbered table of contents, with entries such as "2.1.3 Title", from N lines of Markdown.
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
    const int marks[16] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 3, 3, 3};
    char **doc = malloc(n * sizeof *doc), **toc = malloc(n * sizeof *toc), line[128];
    for (int i = 0, k = n; i < n; i++) {
        int h = hash(i), length = 8 + h / 16 % 40;
        char *p = line;
        for (int m = 0; m < marks[h % 16]; m++) *p++ = '#';
        if (p > line) *p++ = ' ';
        while (length--) *p++ = "etaoinshrdlu "[hash(k++) % 13];
        *p = 0;
        doc[i] = strdup(line);
    }
    int counter[3] = {0}, entries = 0;
    long size = 0, numbers = 0, check = 0;
    for (int i = 0; i < n; i++) {
        int level = strspn(doc[i], "#");
        if (!level) continue;
        counter[level - 1]++;
        for (int l = level; l < 3; l++) counter[l] = 0;
        char *p = line;
        for (int l = 1; l < level; l++) *p++ = ' ', *p++ = ' ';
        for (int l = 0; l < level; l++) p += sprintf(p, l ? ".%d" : "%d", counter[l]), numbers += counter[l];
        *p++ = ' ';
        strcpy(p, doc[i] + level + 1);
        toc[entries++] = strdup(line);
    }
    for (int e = 0; e < entries; e++)
        for (int c = 0; toc[e][c]; c++) size++, check += toc[e][c] * (c + 1);
    printf("%d %ld %ld %ld\n", entries, size, numbers, check);
    return 0;
}
