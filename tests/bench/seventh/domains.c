// Groups N host names by the domain that was registered, allowing for suffixes of two labels, and counts the hosts of each.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

typedef struct { const char *key; int hits, hosts; } Entry;

static unsigned slots = 1;

static Entry *find(Entry *table, const char *key) {
    unsigned h = 2166136261u;
    for (const char *p = key; *p; p++) h = (h ^ *p) * 16777619u;
    for (h &= slots - 1; table[h].key && strcmp(table[h].key, key); h = (h + 1) & (slots - 1)) {}
    table[h].key = key;
    return table + h;
}

static const char *lastLabels(const char *host, int count) {
    const char *p = host + strlen(host);
    for (; p > host; p--)
        if (p[-1] == '.' && !--count) break;
    return p;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *subs[] = {"", "www.", "mail.", "api.eu.", "cdn.static.", "shop.", "dev.api.us."};
    const char *ends[] = {"com", "org", "net", "co.uk", "org.uk", "com.au", "de", "co.jp"};
    const char *twice[] = {"co.uk", "org.uk", "com.au", "co.jp"};
    char **host = malloc(n * sizeof *host), line[64];
    for (int i = 0; i < n; i++) {
        int site = hash(3 * i + 1) % (1 + hash(3 * i) % 5000), k = hash(3 * i + 2);
        char *p = stpcpy(line, subs[k % 7]);
        for (int c = 0; c < 4 + site % 6; c++) *p++ = 'a' + hash(9 * site + c) % 26;
        *p++ = '.';
        strcpy(p, ends[k % 8]);
        host[i] = strdup(line);
    }
    while (slots < 2u * n) slots *= 2;
    Entry *domains = calloc(slots, sizeof *domains), *hosts = calloc(slots, sizeof *hosts);
    long size = 0, count = 0, most = 0, distinct = 0, complete = 0, check = 0;
    for (int i = 0; i < n; i++) {
        const char *domain = lastLabels(host[i], 2);
        for (int t = 0; t < 4; t++)
            if (!strcmp(domain, twice[t])) {
                domain = lastLabels(host[i], 3);
                break;
            }
        Entry *e = find(domains, domain);
        size += strlen(domain), e->hits++;
        e->hosts += !find(hosts, host[i])->hits++;
    }
    for (Entry *e = domains; e < domains + slots; e++) {
        if (!e->key) continue;
        count++, distinct += e->hosts, complete += e->hosts == 7, check += e->hosts * e->hits;
        if (e->hits > most) most = e->hits;
    }
    printf("%ld %ld %ld %ld %ld %ld\n", size, count, most, distinct, complete, check);
    return 0;
}
