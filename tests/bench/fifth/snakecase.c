// Rewrites N camel-case identifiers in snake case, keeping acronyms whole, and counts the distinct ones.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static char *append(char *end, const char *s) {
    while (*s) *end++ = *s++;
    return end;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *verbs[] = {"get", "set", "parse", "is", "make", "update", "to", "find"};
    const char *nouns[] = {"User", "HTTP", "Http", "Name", "ID", "Id", "Buffer", "XML",
                           "Request", "Count", "Node", "URL", "Cache", "Item", "Total", "Row"};
    char **names = malloc(n * sizeof *names), *end = malloc(40L * n);
    for (int i = 0, k = 2 * n; i < n; i++) {
        names[i] = end;
        end = append(end, verbs[hash(n + i) % 8]);
        for (int count = 1 + hash(i) % 4; count > 0; count--) end = append(end, nouns[hash(k++) % 16]);
        *end++ = 0;
    }
    unsigned size = 1;
    while (size < 2u * n) size *= 2;
    char **seen = calloc(size, sizeof *seen), *snake = malloc(48L * n);
    long distinct = 0, total = 0, check = 0;
    for (int i = 0; i < n; i++) {
        const char *s = names[i];
        int length = 0;
        for (int j = 0; s[j]; j++) {
            if (j > 0 && isupper(s[j]) && (islower(s[j - 1]) || islower(s[j + 1]))) {
                check += length;
                snake[length++] = '_';
            }
            snake[length++] = tolower(s[j]);
        }
        snake[length] = 0;
        total += length;
        unsigned slot = 2166136261u;
        for (int j = 0; j < length; j++) slot = (slot ^ snake[j]) * 16777619u;
        slot &= size - 1;
        while (seen[slot] && strcmp(seen[slot], snake)) slot = (slot + 1) & (size - 1);
        if (!seen[slot]) {
            seen[slot] = snake;
            snake += length + 1;
            distinct++;
        }
    }
    printf("%ld %ld %ld\n", distinct, total, check);
    return 0;
}
