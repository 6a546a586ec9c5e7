// Retimes N subtitle cues from 25 to 24 frames a second, strips their tags, and counts those too fast to read.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static char *stamp(char *out, int ms) {
    return out + sprintf(out, "%02d:%02d:%02d,%03d", ms / 3600000, ms / 60000 % 60, ms / 1000 % 60, ms % 1000);
}

static int time_of(const char *text) {
    return ((atoi(text) * 60 + atoi(text + 3)) * 60 + atoi(text + 6)) * 1000 + atoi(text + 9);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *words[] = {"where", "is", "the", "<i>captain</i>", "never", "again", "<b>run</b>", "tomorrow", "we", "sail"};
    char **cues = malloc(n * sizeof *cues), text[200];
    for (int i = 0, next = 3 * n; i < n; i++) {
        int from = hash(i) % 7200000;
        char *out = stamp(stpcpy(stamp(text, from), " --> "), from + 800 + hash(n + i) % 3000);
        for (int w = 1 + hash(2 * n + i) % 9; w > 0; w--) {
            *out++ = ' ';
            out = stpcpy(out, words[hash(next++) % 10]);
        }
        cues[i] = strdup(text);
    }
    long fast = 0, total = 0, checksum = 0;
    for (int i = 0; i < n; i++) {
        int start = 25 * time_of(cues[i]) / 24, end = 25 * time_of(cues[i] + 17) / 24, inside = 0;
        char *out = stamp(stpcpy(stamp(text, start), " --> "), end);
        *out++ = ' ';
        char *plain = out;
        for (const char *at = cues[i] + 30; *at; at++) {
            if (*at == '<' || *at == '>') inside = !inside;
            else if (!inside) *out++ = *at;
        }
        fast += 1000 * (out - plain) > 17 * (end - start);
        total += out - text;
        for (int k = 0; k < out - text; k++) checksum += text[k] * (k + 1);
    }
    printf("%ld %ld %ld\n", fast, total, checksum);
    return 0;
}
