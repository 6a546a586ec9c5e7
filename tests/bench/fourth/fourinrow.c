// Counts each player's lines of four on N boards of six rows and seven columns.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static int lines(uint8_t b[6][7], int p) {
    int count = 0;
    for (int r = 0; r < 6; r++)
        for (int c = 0; c < 4; c++)
            count += b[r][c] == p && b[r][c + 1] == p && b[r][c + 2] == p && b[r][c + 3] == p;
    for (int r = 0; r < 3; r++) {
        for (int c = 0; c < 7; c++)
            count += b[r][c] == p && b[r + 1][c] == p && b[r + 2][c] == p && b[r + 3][c] == p;
        for (int c = 0; c < 4; c++) {
            count += b[r][c] == p && b[r + 1][c + 1] == p && b[r + 2][c + 2] == p && b[r + 3][c + 3] == p;
            count += b[r][c + 3] == p && b[r + 1][c + 2] == p && b[r + 2][c + 1] == p && b[r + 3][c] == p;
        }
    }
    return count;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    uint8_t (*board)[6][7] = malloc(n * sizeof *board);
    for (int i = 0; i < n; i++)
        for (int c = 0; c < 7; c++) {
            int height = hash(700000001 + i * 7 + c) % 7;
            for (int r = 0; r < 6; r++)
                board[i][r][c] = r < height ? 1 + hash(i * 42 + r * 7 + c + 1) % 2 : 0;
        }

    long reds = 0, yellows = 0, red_wins = 0, open = 0;
    int most = 0;
    for (int i = 0; i < n; i++) {
        int red = lines(board[i], 1), yellow = lines(board[i], 2);
        reds += red;
        yellows += yellow;
        red_wins += red > 0 && yellow == 0;
        open += red + yellow == 0;
        if (red > most) most = red;
        if (yellow > most) most = yellow;
    }
    printf("%ld %ld %ld %ld %d\n", reds, yellows, red_wins, open, most);
    return 0;
}
