// Tries every game of triangular peg solitaire from N starting boards, for the fewest pegs left.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static const int lines[18][3] = {
    {0, 1, 3}, {0, 2, 5}, {1, 3, 6}, {1, 4, 8}, {2, 4, 7}, {2, 5, 9},
    {3, 4, 5}, {3, 6, 10}, {3, 7, 12}, {4, 7, 11}, {4, 8, 13}, {5, 8, 12},
    {5, 9, 14}, {6, 7, 8}, {7, 8, 9}, {10, 11, 12}, {11, 12, 13}, {12, 13, 14}};
static int jumps[36][3];
static long visits;

static int search(char *board, int left) {
    visits++;
    int fewest = left;
    for (int j = 0; j < 36; j++) {
        int from = jumps[j][0], over = jumps[j][1], to = jumps[j][2];
        if (board[from] && board[over] && !board[to]) {
            board[from] = board[over] = 0;
            board[to] = 1;
            int result = search(board, left - 1);
            if (result < fewest) fewest = result;
            board[from] = board[over] = 1;
            board[to] = 0;
        }
    }
    return fewest;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    for (int j = 0; j < 18; j++)
        for (int k = 0; k < 3; k++) jumps[j][k] = jumps[18 + j][2 - k] = lines[j][k];
    char (*start)[15] = malloc(n * sizeof *start);
    for (int g = 0; g < n; g++)
        for (int h = 0; h < 15; h++) start[g][h] = hash(15 * g + h + 1) % 5 < 3;

    long solved = 0, total = 0;
    for (int g = 0; g < n; g++) {
        int left = 0;
        for (int h = 0; h < 15; h++) left += start[g][h];
        int fewest = search(start[g], left);
        solved += fewest == 1;
        total += fewest;
    }
    printf("%ld %ld %ld\n", solved, total, visits);
    return 0;
}
