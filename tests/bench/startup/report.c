/* Fifty lines of ordinary C, for timing the compiler: the report of report.apl. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static int compare(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }
static long gcd(long a, long b) {
    for (long rest; b; a = b, b = rest) rest = a % b;
    return a;
}
static long steps(long n) {
    long count = 0;
    for (; n != 1; count++) n = n % 2 ? 3 * n + 1 : n / 2;
    return count;
}
int main(void) {
    const char *text = "the quick brown fox jumps over the lazy dog and the quick cat";
    char *copy = strdup(text), *words[64], *sorted[64];
    long count = 0, total = 0, longest = 0, divisor = 0, all_vowels = 0;
    for (char *word = strtok(copy, " "); word; word = strtok(NULL, " ")) {
        long length = (long)strlen(word);
        sorted[count] = words[count] = word, count++;
        total += length, longest = length > longest ? length : longest;
        divisor = gcd(divisor, 6 * length);
    }
    printf("%ld\n%.10g\n%ld\n", count, (double)total / (double)count, longest);
    qsort(sorted, (size_t)count, sizeof *sorted, compare);
    long counts[64], names = 0;
    for (long i = 0; i < count; i++) {
        if (i && !strcmp(sorted[i], sorted[i - 1])) counts[names - 1]++;
        else puts(sorted[i]), counts[names++] = 1;
    }
    for (long i = 0; i < names; i++) printf("%ld%c", counts[i], i + 1 < names ? ' ' : '\n');
    for (long i = 0; i < count; i++) {
        long vowels = 0;
        for (const char *c = words[i]; *c; c++) vowels += strchr("aeiou", *c) != NULL;
        printf("%ld%c", vowels, i + 1 < count ? ' ' : '\n'), all_vowels += vowels;
    }
    printf("%ld\n%ld\n%ld\n", all_vowels, divisor, steps(27));
    long primes[50], found = 0, sum = 0, squares = 0;
    for (long n = 1; n <= 50; n++) {
        long divisors = 0;
        for (long d = 1; d <= n; d++) divisors += n % d == 0;
        if (divisors == 2) primes[found++] = n, squares += n * n;
    }
    for (long i = 0; i < found; i++) printf("%ld%c", primes[i], i + 1 < found ? ' ' : '\n');
    for (long i = 0; i < found; i++) printf("%ld%c", sum += primes[i], i + 1 < found ? ' ' : '\n');
    printf("%ld\n", squares);
    for (size_t i = strlen(text); i--;) putchar(text[i]);
    return putchar('\n') < 0;
}
