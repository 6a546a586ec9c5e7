// Prices N telephone calls by the longest prefix of each number in a tariff, and bills a thousand customers.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { ENTRIES = 300, SLOTS = 1024, CUSTOMERS = 1000 };

static char prefixes[ENTRIES][6];
static int table[SLOTS];

// The slot that holds this prefix, or the free one where it belongs. A slot has an entry's number plus one.
static int *slot(const char *text, int length) {
    unsigned h = 2166136261u;
    for (int k = 0; k < length; k++) h = (h ^ text[k]) * 16777619;
    for (h %= SLOTS; table[h]; h = (h + 1) % SLOTS) {
        const char *prefix = prefixes[table[h] - 1];
        if (!prefix[length] && !memcmp(prefix, text, length)) break;
    }
    return table + h;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int rates[ENTRIES + 1];
    for (int e = 0, next = 300; e < ENTRIES; e++) {
        int length = 2 + hash(e) % 4;
        for (int k = 0; k < length; k++) prefixes[e][k] = '0' + hash(next++) % 10;
        rates[e] = 1 + hash(2000 + e) % 40;
        int *place = slot(prefixes[e], length);
        if (!*place) *place = e + 1;
    }
    rates[ENTRIES] = 50;
    struct { char number[13]; int seconds, customer; } *calls = calloc(n, sizeof *calls);
    for (int i = 0, next = 3000 + 3 * n; i < n; i++) {
        int digits = 7 + hash(3000 + i) % 6;
        for (int k = 0; k < digits; k++) calls[i].number[k] = '0' + hash(next++) % 10;
        calls[i].seconds = 1 + hash(3000 + n + i) % 900;
        calls[i].customer = hash(3000 + 2 * n + i) % CUSTOMERS;
    }
    long bills[CUSTOMERS] = {0}, unlisted = 0, total = 0, most = 0, entries = 0;
    for (int i = 0; i < n; i++) {
        int found = 0;
        for (int length = 5; length >= 2 && !found; length--) found = *slot(calls[i].number, length);
        int entry = found ? found - 1 : ENTRIES;
        unlisted += !found;
        entries += entry;
        bills[calls[i].customer] += rates[entry] * ((calls[i].seconds + 59) / 60);
    }
    for (int c = 0; c < CUSTOMERS; c++) {
        total += bills[c];
        if (bills[c] > most) most = bills[c];
    }
    printf("%ld %ld %ld %ld\n", unlisted, total, most, entries);
    return 0;
}
