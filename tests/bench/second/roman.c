// Writes N numbers as Roman numerals and reads them back: the letters used, the sum read, and the numerals that are palindromes.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static const char *const parts[4][10] = {
    {"", "M", "MM", "MMM"},
    {"", "C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"},
    {"", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"},
    {"", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"}};
static const int value[128] = {['I'] = 1, ['V'] = 5, ['X'] = 10, ['L'] = 50, ['C'] = 100, ['D'] = 500, ['M'] = 1000};

int main(int argc, char **argv) {
    long n = atol(argv[1]), letters = 0, sum = 0, palindromes = 0;
    for (long i = 1; i <= n; i++) {
        int v = 1 + hash(i) % 3999, digit[4] = {v / 1000, v / 100 % 10, v / 10 % 10, v % 10}, len = 0, same = 1;
        unsigned char r[16];
        for (int k = 0; k < 4; k++)
            for (const char *p = parts[k][digit[k]]; *p; p++) r[len++] = *p;
        r[len] = 0;
        for (int j = 0; j < len; j++) sum += value[r[j]] < value[r[j + 1]] ? -value[r[j]] : value[r[j]];
        for (int j = 0; same && j < len / 2; j++) same = r[j] == r[len - 1 - j];
        letters += len;
        palindromes += same;
    }
    printf("%ld %ld %ld\n", letters, sum, palindromes);
}
