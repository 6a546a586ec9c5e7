// Cracks N lines under Caesar ciphers by letter frequencies: the keys found, the sum of the guesses, and the Es in the deciphered text.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static const int freq[26] = {82, 15, 28, 43, 127, 22, 20, 61, 70, 2, 8, 40, 24, 67, 75, 19, 1, 60, 63, 91, 28, 10, 24, 2, 20, 1};

static int crack(const char *line, int len) {
    int best = -1, guess = 0;
    for (int k = 0; k < 26; k++) {
        int score = 0;
        for (int j = 0; j < len; j++) score += freq[(line[j] - 'A' - k + 26) % 26];
        if (score > best) best = score, guess = k;
    }
    return guess;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = 2 * n, found = 0, sum = 0, es = 0;
    int pool[1100], size = 0;
    for (int c = 0; c < 26; c++)
        for (int k = 0; k < freq[c]; k++) pool[size++] = c;
    for (long i = 0; i < n; i++) {
        char line[60];
        int len = 10 + hash(i) % 50, key = hash(n + i) % 26;
        for (int j = 0; j < len; j++) line[j] = 'A' + (key + pool[hash(at++) % size]) % 26;
        int guess = crack(line, len);
        found += guess == key;
        sum += guess;
        for (int j = 0; j < len; j++) es += 'A' + (line[j] - 'A' - guess + 26) % 26 == 'E';
    }
    printf("%ld %ld %ld\n", found, sum, es);
}
