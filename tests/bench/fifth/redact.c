// Masks all but the last four digits of each number of eight digits or more in N messages.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int redact(char *s) {
    int hidden = 0;
    while (*s) {
        if (!isdigit(*s)) {
            s++;
            continue;
        }
        char *start = s;
        while (isdigit(*s)) s++;
        if (s - start >= 8) {
            memset(start, '*', s - start - 4);
            hidden += s - start - 4;
        }
    }
    return hidden;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int tokens = 0;
    for (int i = 1; i <= n; i++) tokens += 3 + hash(i) % 10;
    char **messages = malloc(n * sizeof *messages), *end = malloc(13L * tokens);
    for (int i = 0, t = 1, k = n + 2 * tokens + 1; i < n; i++) {
        messages[i] = end;
        for (int count = 3 + hash(i + 1) % 10; count > 0; count--, t++) {
            int size = 1 + hash(n + t) % 12, numeric = hash(n + tokens + t) % 4 == 0;
            for (int j = 0; j < size; j++, k++) *end++ = numeric ? '0' + hash(k) % 10 : 'a' + hash(k) % 26;
            *end++ = count > 1 ? ' ' : 0;
        }
    }
    long touched = 0, hidden = 0, check = 0;
    for (int i = 0; i < n; i++) {
        char safe[160];
        strcpy(safe, messages[i]);
        int count = redact(safe);
        touched += count > 0;
        hidden += count;
        for (char *s = safe; *s; s++) check += *s;
    }
    printf("%ld %ld %ld\n", touched, hidden, check);
    return 0;
}
