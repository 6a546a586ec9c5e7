/* Search N random game trees six moves deep with alpha-beta pruning, and count the nodes. */
#include "../unseen/rnd.h"
enum { UNBOUNDED = 10000 };
static long nodes, cutoffs;

static int moves(long node) { return 2 + rnd(2 * node) % 5; }
static int score(long node) { return rnd(1 + 2 * node) % 2001 - 1000; }

/* The value of a position for the side to move, within a window. */
static int search(int alpha, int beta, long node, int depth) {
    nodes++;
    if (depth == 0) return score(node);
    int best = -UNBOUNDED;
    for (int move = 1, count = moves(node); move <= count; move++) {
        int value = -search(-beta, -alpha, move + 8 * node, depth - 1);
        if (value > best) best = value;
        if (value > alpha) alpha = value;
        if (alpha >= beta) {
            cutoffs++;
            break;
        }
    }
    return best;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), total = 0;
    for (long game = 1; game <= n; game++) {
        int outcome = search(-UNBOUNDED, UNBOUNDED, game, 6);
        if (abs(outcome) > 1000) return fputs("no position has that score\n", stderr), 1;
        total += 1000 + outcome;
    }
    printf("%ld\n", total + 3 * nodes + 7 * cutoffs);
}
