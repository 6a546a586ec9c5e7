// Strips comments that start outside quotes, and trailing blanks, from N source lines: the lines with a comment, those left empty, the characters kept, and the longest line.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), commented = 0, empty = 0, kept = 0, longest = 0;
    long *start = calloc(n + 1, sizeof *start);
    for (long i = 0; i < n; i++) start[i + 1] = start[i] + hash(i + 1) % 80;
    char *text = malloc(start[n] + 1);
    static char pool[100003];
    for (long i = 0; i < 100003; i++) pool[i] = "abcdefghijklmnopqrstuv=+     \"\"#"[hash(n + i + 1) % 32];
    for (long i = 0; i < start[n]; i += 100003) memcpy(text + i, pool, start[n] - i < 100003 ? start[n] - i : 100003);
    for (long i = 0; i < n; i++) {
        const char *line = text + start[i];
        int len = start[i + 1] - start[i], quoted = 0, end = 0;
        for (; end < len; end++) {
            if (line[end] == '"') quoted = !quoted;
            else if (line[end] == '#' && !quoted) break;
        }
        commented += end < len;
        while (end > 0 && line[end - 1] == ' ') end--;
        empty += end == 0;
        kept += end;
        if (end > longest) longest = end;
    }
    printf("%ld %ld %ld %ld\n", commented, empty, kept, longest);
}
