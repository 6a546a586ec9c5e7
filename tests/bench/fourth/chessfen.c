// Reads N chess positions in FEN, and weighs their material, centre and doubled white pawns.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static int worth(char piece) {
    switch (piece) {
    case 'P': return 1;
    case 'N': case 'B': return 3;
    case 'R': return 5;
    case 'Q': return 9;
    case 'p': return -1;
    case 'n': case 'b': return -3;
    case 'r': return -5;
    case 'q': return -9;
    default: return 0;
    }
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    static const char *ranks[16] = {"8", "8", "rnbqkbnr", "pp3ppp", "2n2n2", "3pP3", "1b4Q1", "P1P2P1P",
                                    "4p3", "R3K2R", "2N1BN2", "PP4PP", "5k2", "r2q1r2", "6P1", "1p1P4"};
    char **fen = malloc(n * sizeof *fen), *end = malloc(72L * n);
    for (int i = 0; i < n; i++) {
        fen[i] = end;
        for (int r = 0; r < 8; r++) {
            for (const char *p = ranks[hash(8 * i + r) % 16]; *p; p++) *end++ = *p;
            *end++ = r < 7 ? '/' : 0;
        }
    }

    long length = 0, ahead = 0, margin = 0, centre = 0, doubled = 0;
    for (int i = 0; i < n; i++) {
        char square[64] = {0};
        int at = 0, balance = 0, pawns[8] = {0};
        for (const char *p = fen[i]; *p; p++) {
            length++;
            if (*p >= '1' && *p <= '8') at += *p - '0';
            else if (*p != '/') square[at++] = *p;
        }
        for (int s = 0; s < 64; s++) {
            balance += worth(square[s]);
            pawns[s % 8] += square[s] == 'P';
        }
        ahead += balance > 0;
        margin += abs(balance);
        centre += !!square[27] + !!square[28] + !!square[35] + !!square[36];
        for (int f = 0; f < 8; f++) doubled += pawns[f] > 1;
    }
    printf("%ld %ld %ld %ld %ld\n", length, ahead, margin, centre, doubled);
    return 0;
}
