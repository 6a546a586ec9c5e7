// Groups the distinct words among N by their keys on a telephone, and counts the presses to tap all N out.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

typedef struct {
    char text[9];
    int count;
} Entry;

// Counts a text in an open hash table, and returns how often it has now been seen.
static int add(Entry *table, unsigned slots, const char *text) {
    uint32_t h = 2166136261u;
    for (const char *p = text; *p; p++) h = (h ^ *p) * 16777619u;
    unsigned at = h & (slots - 1);
    while (table[at].count && strcmp(table[at].text, text) != 0) at = (at + 1) & (slots - 1);
    if (!table[at].count) strcpy(table[at].text, text);
    return ++table[at].count;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static const char key[] = "22233344455566677778889999", taps[] = "12312312312312312341231234";
    char (*word)[9] = calloc(n, sizeof *word);
    for (int i = 0, serial = 1; i < n; i++) {
        int size = 2 + hash(600000001 + i) % 7;
        for (int k = 0; k < size; k++) word[i][k] = 'a' + hash(serial++) % 26;
    }

    unsigned slots = 2;
    while (slots < 2u * n) slots *= 2;
    Entry *words = calloc(slots, sizeof *words), *codes = calloc(slots, sizeof *codes);
    long distinct = 0, groups = 0, alone = 0, presses = 0, pauses = 0;
    int largest = 0;
    for (int i = 0; i < n; i++) {
        char code[9] = {0};
        for (int k = 0; k < 8 && word[i][k]; k++) {
            code[k] = key[word[i][k] - 'a'];
            presses += taps[word[i][k] - 'a'] - '0';
            pauses += k > 0 && code[k] == code[k - 1];
        }
        if (add(words, slots, word[i]) == 1) {
            distinct++;
            add(codes, slots, code);
        }
    }
    for (unsigned s = 0; s < slots; s++) {
        groups += codes[s].count > 0;
        alone += codes[s].count == 1;
        if (codes[s].count > largest) largest = codes[s].count;
    }
    printf("%ld %ld %d %ld %ld %ld\n", distinct, groups, largest, alone, presses, pauses);
    return 0;
}
