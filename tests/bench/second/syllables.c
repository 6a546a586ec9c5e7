// Counts the words and syllables of N sentences: both totals, the words of three syllables or more, and the sentences that are hard to read.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int is_vowel(char c) { return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u' || c == 'y'; }

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = n, words = 0, syllables = 0, long_words = 0, hard = 0;
    for (long i = 1; i <= n; i++) {
        char line[120];
        int len = 20 + hash(i) % 100, nw = 0, ns = 0;
        for (int j = 0; j < len; j++) line[j] = "aeeeioubcdfghlmnprsstty     "[hash(++at) % 28];
        for (int j = 0; j < len; j++) {
            if (line[j] == ' ') continue;
            int runs = 0, before = 0;
            for (; j < len && line[j] != ' '; j++) {
                int vowel = is_vowel(line[j]);
                runs += vowel && !before;
                before = vowel;
            }
            runs -= line[j - 1] == 'e';
            if (runs < 1) runs = 1;
            nw++;
            ns += runs;
            long_words += runs >= 3;
        }
        words += nw;
        syllables += ns;
        hard += 39 * nw * nw + 1180 * ns > 2559 * nw;
    }
    printf("%ld %ld %ld %ld\n", words, syllables, long_words, hard);
}
