// Fills the fields of a template for each of N customers, and measures the messages.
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
    char name[13];
    const char *city;
    int count, kind;
} Customer;

static int fill(const char *template, const Customer *c, char *out) {
    char count[12];
    snprintf(count, sizeof count, "%d", c->count);
    const char *fields[3] = {"name", "city", "count"}, *values[3] = {c->name, c->city, count};
    int o = 0;
    for (const char *p = template; *p; p++) {
        if (*p != '%') {
            out[o++] = *p;
            continue;
        }
        const char *close = strchr(p + 1, '%');
        size_t size = close - p - 1;
        for (int f = 0; f < 3; f++)
            if (strlen(fields[f]) == size && memcmp(fields[f], p + 1, size) == 0)
                for (const char *v = values[f]; *v; v++) out[o++] = *v;
        p = close;
    }
    return o;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static const char *templates[3] = {
        "Dear %name%, your order of %count% items ships to %city% today.",
        "Hello %name%! %count% new offers wait in %city%. See you soon, %name%.",
        "Reminder: %count% points expire at our %city% shop."};
    static const char *cities[7] = {"Oslo", "Lima", "Pune", "Rio de Janeiro", "Ulaanbaatar", "Cork", "San Francisco"};
    Customer *customer = calloc(n, sizeof *customer);
    for (int i = 0, serial = 0; i < n; i++) {
        int size = 3 + hash(600000000 + i) % 10;
        for (int k = 0; k < size; k++) customer[i].name[k] = 'a' + hash(serial++) % 26;
        customer[i].city = cities[hash(700000000 + i) % 7];
        customer[i].count = hash(800000000 + i) % 2000;
        customer[i].kind = hash(900000000 + i) % 3;
    }

    long length = 0, overlong = 0, check = 0;
    for (int i = 0; i < n; i++) {
        char message[160];
        int size = fill(templates[customer[i].kind], &customer[i], message);
        length += size;
        overlong += size > 70;
        for (int k = 0; k < size; k++) check += message[k] * (k + 1);
    }
    printf("%ld %ld %ld\n", length, overlong, check);
    return 0;
}
