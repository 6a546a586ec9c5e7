// Rewrites the authors of N papers as surnames with initials, with "et al" after the third.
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
    const char *names[] = {"Ada", "Bernard", "Chen", "Dolores", "Emeka", "Fischer", "Gupta",
                           "Haddad", "Ivanova", "Jo", "Kowalski", "Li", "Moreau"};
    char **papers = malloc(n * sizeof *papers), text[160];
    for (int i = 0, author = n, word = 6 * n; i < n; i++) {
        char *end = text;
        for (int a = 1 + hash(i) % 5; a > 0; a--)
            for (int w = 2 + hash(author++) % 2; w > 0; w--) {
                end = stpcpy(end, names[hash(word++) % 13]);
                *end++ = w > 1 ? ' ' : ';';
            }
        end[-1] = 0;
        papers[i] = strdup(text);
    }
    long total = 0, longest = 0, checksum = 0;
    for (int i = 0; i < n; i++) {
        const char *at = papers[i];
        int length = 0;
        for (int a = 0; a < 3 && *at; a++) {
            char initials[4];
            int count = 0;
            const char *word = at;
            for (; *at && *at != ';'; at++)
                if (*at == ' ') initials[count++] = *word, word = at + 1;
            if (a) text[length++] = ',', text[length++] = ' ';
            while (word < at) text[length++] = *word++;
            text[length++] = ' ';
            for (int k = 0; k < count; k++) text[length++] = initials[k];
            if (*at) at++;
        }
        if (*at) memcpy(text + length, ", et al", 7), length += 7;
        total += length;
        if (length > longest) longest = length;
        for (int k = 0; k < length; k++) checksum += text[k] * (k + 1);
    }
    printf("%ld %ld %ld\n", total, longest, checksum);
    return 0;
}
