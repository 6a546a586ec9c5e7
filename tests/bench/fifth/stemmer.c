// Stems N words by a list of suffix rules, each of which applies only if a vowel is left before the suffix.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { char text[19]; unsigned char length; } Word;

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int has_vowel(const char *s, int length) {
    for (int j = 0; j < length; j++)
        if (s[j] == 'a' || s[j] == 'e' || s[j] == 'i' || s[j] == 'o' || s[j] == 'u') return 1;
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *endings[] = {"", "", "s", "ing", "ed", "ies", "ational", "fulness", "izations", "ly", "ement", "ingly"};
    const char *suffixes[] = {"ies", "s", "ly", "ing", "ed", "ational", "ization", "fulnes", "ement", "ful"};
    const char *replacements[] = {"y", "", "", "", "", "ate", "ize", "ful", "", ""};
    Word *words = malloc(n * sizeof *words);
    for (int i = 0, k = 2 * n; i < n; i++) {
        int length = 2 + hash(i) % 6;
        for (int j = 0; j < length; j++) words[i].text[j] = "etaoinshrdlcumpb"[hash(k++) % 16];
        for (const char *s = endings[hash(n + i) % 12]; *s; s++) words[i].text[length++] = *s;
        words[i].length = length;
    }
    long applied = 0, total = 0, check = 0;
    for (int rule = 0; rule < 10; rule++) {
        int cut = strlen(suffixes[rule]), add = strlen(replacements[rule]);
        for (int i = 0; i < n; i++) {
            Word *w = &words[i];
            int stem = w->length - cut;
            if (stem < 0 || memcmp(w->text + stem, suffixes[rule], cut) || !has_vowel(w->text, stem)) continue;
            memcpy(w->text + stem, replacements[rule], add);
            w->length = stem + add;
            applied++;
        }
    }
    for (int i = 0; i < n; i++) {
        total += words[i].length;
        for (int j = 0; j < words[i].length; j++) check += words[i].text[j];
    }
    printf("%ld %ld %ld\n", applied, total, check);
    return 0;
}
