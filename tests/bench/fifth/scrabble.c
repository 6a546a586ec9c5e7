// Finds the best score that each of 20 racks of tiles, with one blank, can make from a list of N words.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *bag = "EEEEAAAIIOOUNNRRTTLLSSDGBCMPHYKZ";
    const int points[26] = {1, 3, 3, 2, 1, 4, 2, 4, 1, 8, 5, 1, 3, 1, 1, 3, 10, 1, 1, 1, 1, 4, 4, 8, 4, 10};
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + 2 + hash(i) % 7;
    char *text = malloc(start[n]), *repeat = calloc(start[n], 1);
    for (int k = 0; k < start[n]; k++) text[k] = bag[hash(n + k) % 32];
    // For each letter of a word, how many like it come before it.
    for (int i = 0; i < n; i++)
        for (int k = start[i]; k < start[i + 1]; k++)
            for (int j = start[i]; j < k; j++) repeat[k] += text[j] == text[k];
    long playable = 0, total = 0;
    for (int rack = 0; rack < 20; rack++) {
        int have[26] = {0}, best = 0;
        for (int t = 0; t < 7; t++) have[bag[hash(5000 + 7 * rack + t) % 32] - 'A']++;
        for (int i = 0; i < n; i++) {
            int missing = 0, score = start[i + 1] - start[i] == 8 ? 50 : 0;
            for (int k = start[i]; k < start[i + 1]; k++) {
                int letter = text[k] - 'A';
                if (repeat[k] >= have[letter]) missing++;
                else score += points[letter];
            }
            if (missing > 1) continue;
            playable++;
            if (score > best) best = score;
        }
        total += best;
    }
    printf("%ld %ld\n", playable, total);
    return 0;
}
