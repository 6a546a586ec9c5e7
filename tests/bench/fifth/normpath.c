// Normalises N absolute file paths, resolving their empty, "." and ".." parts.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int normalise(const char *path, char *out) {
    int length = 0;
    while (*path) {
        const char *part = ++path;
        while (*path && *path != '/') path++;
        int size = path - part;
        if (size == 0 || (size == 1 && part[0] == '.')) continue;
        if (size == 2 && part[0] == '.' && part[1] == '.') {
            while (length > 0 && out[--length] != '/') {}
        } else {
            out[length++] = '/';
            memcpy(out + length, part, size);
            length += size;
        }
    }
    if (length == 0) out[length++] = '/';
    out[length] = 0;
    return length;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *names[] = {"usr", "local", "share", "lib", "home", "projects", "src",
                           "build", "a", "include", "..", "..", ".", ""};
    char **paths = malloc(n * sizeof *paths), *end = malloc(100L * n);
    for (int i = 0, k = n; i < n; i++) {
        paths[i] = end;
        for (int count = 2 + hash(i) % 10; count > 0; count--) {
            *end++ = '/';
            for (const char *s = names[hash(k++) % 14]; *s; s++) *end++ = *s;
        }
        *end++ = 0;
    }
    long total = 0, same = 0, check = 0;
    for (int i = 0; i < n; i++) {
        char clean[100];
        int length = normalise(paths[i], clean);
        total += length;
        same += strcmp(clean, paths[i]) == 0;
        for (int j = 0; j < length; j++) check += clean[j] * (j + 1);
    }
    printf("%ld %ld %ld\n", total, same, check);
    return 0;
}
