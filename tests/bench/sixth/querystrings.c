// Drops the tracking parameters of N query strings, sorts the rest, and counts the distinct cache keys.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int ascending(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *keys[] = {"id", "page", "sort", "lang", "utm_source", "utm_medium", "colour", "size"};
    char **queries = malloc(n * sizeof *queries), text[100];
    for (int i = 0, next = n; i < n; i++) {
        int length = 0;
        for (int k = 1 + hash(i) % 5; k > 0; k--) {
            int h = hash(next++);
            length += sprintf(text + length, "&%s=%d", keys[h % 8], h / 8 % 12);
        }
        queries[i] = strdup(text + 1);
    }
    unsigned slots = 1;
    while (slots < 2u * n) slots *= 2;
    char **seen = calloc(slots, sizeof *seen);
    long distinct = 0, empty = 0, checksum = 0;
    for (int i = 0; i < n; i++) {
        char *kept[5], clean[100] = "";
        int count = 0;
        strcpy(text, queries[i]);
        for (char *part = strtok(text, "&"); part; part = strtok(NULL, "&"))
            if (strncmp(part, "utm_", 4)) kept[count++] = part;
        qsort(kept, count, sizeof *kept, ascending);
        for (int k = 0; k < count; k++) {
            if (k) strcat(clean, "&");
            strcat(clean, kept[k]);
        }
        empty += !count;
        unsigned h = 2166136261u;
        for (int k = 0; clean[k]; k++) {
            checksum += clean[k] * (k + 1);
            h = (h ^ clean[k]) * 16777619;
        }
        for (h &= slots - 1; seen[h] && strcmp(seen[h], clean);) h = (h + 1) & (slots - 1);
        if (!seen[h]) seen[h] = strdup(clean), distinct++;
    }
    printf("%ld %ld %ld\n", distinct, empty, checksum);
    return 0;
}
