// Cuts N proteins as trypsin does, after K or R but not before P, and weighs the pieces.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static const char acids[] = "ACDEFGHIKLMNPQRSTVWY";
    static const int masses[20] = {7104, 10301, 11503, 12904, 14707, 5702, 13706, 11308, 12809, 11308,
                                   13104, 11404, 9705, 12806, 15610, 8703, 10105, 9907, 18608, 16306};
    int *start = calloc(n + 1, sizeof *start);
    for (int p = 0; p < n; p++) start[p + 1] = start[p] + 50 + hash(600000001 + p) % 400;
    char *text = malloc(start[n]);
    for (int i = 0; i < start[n]; i++) text[i] = acids[hash(i + 1) % 20];

    int mass[128] = {0};
    for (int a = 0; a < 20; a++) mass[(int)acids[a]] = masses[a];
    long pieces = 0, seen = 0, heavy = 0, covers = 0, good = 0;
    for (int p = 0; p < n; p++) {
        int end = start[p + 1], weight = 1801, length = 0, has_m = 0, heaviest = 0, covered = 0;
        for (int i = start[p]; i < end; i++) {
            char c = text[i];
            weight += mass[(int)c];
            length++;
            has_m |= c == 'M';
            if (i + 1 == end || ((c == 'K' || c == 'R') && text[i + 1] != 'P')) {
                pieces++;
                if (weight > heaviest) heaviest = weight;
                if (weight >= 70000 && weight <= 300000 && !has_m) {
                    seen++;
                    covered += length;
                }
                weight = 1801;
                length = has_m = 0;
            }
        }
        int cover = 100 * covered / (end - start[p]);
        heavy += heaviest;
        covers += cover;
        good += cover >= 50;
    }
    printf("%ld %ld %ld %ld %ld\n", pieces, seen, heavy, covers, good);
    return 0;
}
