/* Clean N account numbers as people type them, and verify their check digits modulo 97. */
#include "../unseen/rnd.h"
#include <ctype.h>

static int clean(const char *entry, char *account) {
    int length = 0;
    for (; *entry; entry++)
        if (*entry != ' ' && *entry != '-') account[length++] = toupper((unsigned char)*entry);
    return length;
}

/* The first four symbols go last, and a letter counts as two digits. */
static int remainder97(const char *account, int length) {
    int rest = 0;
    for (int i = 4; i < length + 4; i++) {
        char c = account[i < length ? i : i - length];
        rest = (c <= '9' ? rest * 10 + c - '0' : rest * 100 + c - 'A' + 10) % 97;
    }
    return rest;
}

int main(int argc, char **argv) {
    static const char typed[] = "01234567890123456789abcdWXYZ  --";
    static const char *countries[] = {"DE", "fr", "GB", "nl", "NO", "es"};
    long n = atol(argv[1]), drawn = 0, rests = 0, rejected = 0, valid = 0, german = 0;
    char (*entries)[36] = malloc(n * sizeof *entries);
    for (long i = 1; i <= n; i++) {
        char *entry = entries[i - 1];
        int length = 14 + rnd(2 * i) % 20;
        memcpy(entry, countries[rnd(3 * i) % 6], 2);
        for (int j = 0; j < length; j++) entry[2 + j] = typed[rnd(1 + 2 * ++drawn) % (sizeof typed - 1)];
        entry[2 + length] = 0;
    }
    for (long i = 0; i < n; i++) {
        char account[36];
        int length = clean(entries[i], account);
        for (int j = 0; j < length; j++)
            if (!isalnum((unsigned char)account[j])) return fputs("a stray symbol\n", stderr), 1;
        if (length < 15 || length > 30) {
            rejected++;
            continue;
        }
        int rest = remainder97(account, length);
        rests += rest;
        if (rest == 1) valid++, german += !memcmp(account, "DE", 2);
    }
    printf("%ld\n", rests + 3 * rejected + 1000 * valid + 7 * german);
}
