// Reads N sampled call stacks, and charges each function its own time and its time with callees.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { FUNCTIONS = 400, SLOTS = 1024 };

typedef struct { char name[16]; long own, whole; int last; } Function;

static Function table[SLOTS];

static Function *find(const char *name, int length) {
    unsigned h = 2166136261u;
    for (int k = 0; k < length; k++) h = (h ^ name[k]) * 16777619;
    for (h %= SLOTS; table[h].name[0]; h = (h + 1) % SLOTS)
        if (!table[h].name[length] && !memcmp(table[h].name, name, length)) return table + h;
    memcpy(table[h].name, name, length);
    table[h].last = -1;
    return table + h;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *verbs[] = {"read", "parse", "alloc", "draw", "flush", "sort", "lookup", "send"};
    char functions[FUNCTIONS][16], text[200], **lines = malloc(n * sizeof *lines);
    for (int f = 0; f < FUNCTIONS; f++) sprintf(functions[f], "%s_%d", verbs[f % 8], f);
    for (int i = 0, next = n; i < n; i++) {
        char *end = text;
        for (int depth = 2 + hash(i) % 10; depth > 0; depth--) {
            int h = hash(next++), a = h % FUNCTIONS, b = h / FUNCTIONS % FUNCTIONS;
            end = stpcpy(end, functions[a < b ? a : b]);
            *end++ = depth > 1 ? ';' : ' ';
        }
        sprintf(end, "%d", 1 + hash(13 * n + i) % 50);
        lines[i] = strdup(text);
    }
    long names = 0, own = 0, whole = 0, weighted = 0, recursive = 0;
    for (int i = 0; i < n; i++) {
        const char *blank = strchr(lines[i], ' ');
        int time = atoi(blank + 1), again = 0;
        Function *f = NULL;
        for (const char *at = lines[i]; at < blank;) {
            const char *end = at;
            while (end < blank && *end != ';') end++;
            f = find(at, end - at);
            if (f->last == i) again = 1;
            else f->whole += time, f->last = i;
            at = end + 1;
        }
        f->own += time;
        recursive += again;
    }
    for (Function *f = table; f < table + SLOTS; f++) {
        names += f->name[0] != 0;
        if (f->own > own) own = f->own;
        if (f->whole > whole) whole = f->whole;
        weighted += f->whole * strlen(f->name);
    }
    printf("%ld %ld %ld %ld %ld\n", names, own, whole, weighted, recursive);
    return 0;
}
