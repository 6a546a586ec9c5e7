// Plays 20 games of bingo with N cards: sums of the winning turn, the first winning card, its score, and every card's finishing turn.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), turns = 0, winners = 0, scores = 0, all = 0;
    int (*cards)[5][5] = malloc(n * sizeof *cards);
    for (long c = 0; c < n; c++)
        for (int i = 0; i < 5; i++)
            for (int j = 0; j < 5; j++) cards[c][i][j] = 1 + hash(25 * c + 5 * i + j + 1) % 75;
    for (int game = 1; game <= 20; game++) {
        int key[76], turn[76], first = 99;
        long winner = 0;
        for (int b = 1; b <= 75; b++) key[b] = hash(100 * game + b);
        for (int b = 1; b <= 75; b++) {
            turn[b] = 1;
            for (int o = 1; o <= 75; o++) turn[b] += key[o] < key[b] || (key[o] == key[b] && o < b);
        }
        for (long c = 0; c < n; c++) {
            int done = 99;
            for (int i = 0; i < 5; i++) {
                int row = 0, col = 0;
                for (int j = 0; j < 5; j++) {
                    if (turn[cards[c][i][j]] > row) row = turn[cards[c][i][j]];
                    if (turn[cards[c][j][i]] > col) col = turn[cards[c][j][i]];
                }
                if (row < done) done = row;
                if (col < done) done = col;
            }
            all += done;
            if (done < first) first = done, winner = c;
        }
        for (int i = 0; i < 5; i++)
            for (int j = 0; j < 5; j++)
                if (turn[cards[winner][i][j]] > first) scores += cards[winner][i][j];
        turns += first;
        winners += winner + 1;
    }
    printf("%ld %ld %ld %ld\n", turns, winners, scores, all);
}
