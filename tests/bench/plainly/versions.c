/* Parse N releases such as "libab@2.10.3", and find the newest stable one of each package. */
#include "../unseen/rnd.h"
typedef struct { const char *name; long newest; } Package;

static void fail(const char *why) { fprintf(stderr, "%s\n", why); exit(1); }

/* One number that orders versions. A missing part counts as 0. */
static long ordinal(char *version) {
    long parts[3] = {0};
    for (int count = 0;; version++) {
        if (count == 3) fail("too many parts");
        parts[count++] = strtol(version, &version, 10);
        if (*version != '.') break;
    }
    return (parts[0] * 100 + parts[1]) * 100 + parts[2];
}

static Package *find(Package *table, long slots, const char *name) {
    unsigned long h = 5381;
    for (const char *p = name; *p; p++) h = h * 1000003 + *p;
    for (h &= slots - 1; table[h].name && strcmp(table[h].name, name);) h = (h + 1) & (slots - 1);
    return table + h;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), drawn = 0, skipped = 0, backports = 0, packages = 0, sum = 0, slots = 1 << 18;
    char (*lines)[24] = malloc(n * sizeof *lines);
    for (long i = 1; i <= n; i++) {
        char *p = stpcpy(lines[i - 1], "lib");
        for (int k = 2 + rnd(8 * i) % 3; k; k--) *p++ = 'a' + rnd(7 + 8 * ++drawn) % 16;
        p += sprintf(p, "@%ld.%ld", rnd(8 * i + 1) % 12, rnd(8 * i + 2) % 30);
        if (rnd(8 * i + 4) % 4) p += sprintf(p, ".%ld", rnd(8 * i + 3) % 40);
        if (rnd(8 * i + 5) % 5 == 0) strcpy(p, "-rc");
    }
    Package *table = calloc(slots, sizeof *table); /* there are under 70,000 names */
    for (long i = 0; i < n; i++) {
        if (strstr(lines[i], "-rc")) {
            skipped++;
            continue;
        }
        char *at = strchr(lines[i], '@');
        if (!at || strchr(at + 1, '@')) fail("a line is not NAME@VERSION");
        *at = 0;
        long release = ordinal(at + 1);
        Package *package = find(table, slots, lines[i]);
        if (!package->name) package->name = lines[i], packages++;
        if (release < package->newest) backports++;
        else package->newest = release;
    }
    for (long s = 0; s < slots; s++)
        if (table[s].name) sum += table[s].newest * strlen(table[s].name);
    printf("%ld\n", sum + 3 * backports + 5 * skipped + 7 * packages);
}
