// Reduces N logged SQL queries to their shapes, without literals or case, and totals the time of each shape.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { SLOTS = 1 << 15 };

typedef struct { const char *text; long time; } Shape;

static Shape shapes[SLOTS];
static int slots[SLOTS];

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const char *verbs[] = {"SELECT * FROM ", "select id from ", "DELETE FROM ", "Select Id From "};
    const char *tables[] = {"orders", "users", "Items", "items", "payments", "sessions", "stock"};
    const char *tests[] = {" WHERE id = ", " AND price > ", " and  qty < ", " OR shop = "};
    const char *names[] = {"'Ada'", "'north 12'", "'x'", "'Oslo East'"};
    char **queries = malloc(n * sizeof *queries), line[256];
    int *time = malloc(n * sizeof *time);
    long before = 0, after = 0, letters = 0;
    for (int i = 0; i < n; i++) {
        int k = hash(8 * i + 7), count = 1 + hash(8 * i) % 4;
        char *p = stpcpy(stpcpy(line, verbs[k % 4]), tables[k % 7]);
        for (int j = 0; j < count; j++) {
            int h = hash(8 * i + 1 + j);
            p = stpcpy(p, tests[h % 4]);
            if (h % 3 == 0) p = stpcpy(p, names[h / 4 % 4]);
            else p += sprintf(p, "%d", h / 1000);
        }
        queries[i] = strdup(line), time[i] = hash(8 * i + 6) % 500, before += p - line;
    }
    int count = 0, worst = 0;
    for (int i = 0; i < n; i++) {
        char *out = line;
        for (const char *p = queries[i]; *p;) {
            if (*p == '\'') p = strchr(p + 1, '\'') + 1, *out++ = '?';
            else if (isdigit(*p)) {
                while (isdigit(*p)) p++;
                *out++ = '?';
            } else if (*p == ' ') {
                while (*p == ' ') p++;
                *out++ = ' ';
            } else *out++ = tolower(*p++);
        }
        *out = 0, after += out - line;
        unsigned h = 2166136261u;
        for (char *p = line; *p; p++) h = (h ^ *p) * 16777619u;
        for (h %= SLOTS; slots[h] && strcmp(shapes[slots[h] - 1].text, line); h = (h + 1) % SLOTS) {}
        if (!slots[h]) shapes[count].text = strdup(line), slots[h] = ++count;
        shapes[slots[h] - 1].time += time[i];
    }
    for (int s = 0; s < count; s++)
        if (shapes[s].time > shapes[worst].time) worst = s;
    for (const char *p = shapes[worst].text; *p; p++) letters += *p;
    printf("%ld %ld %d %ld %ld\n", before, after, count, shapes[worst].time, letters);
    return 0;
}
