// Plays blackjack by a simple rule through a shoe of N cards, and counts wins, losses, ties and busts.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static uint8_t *shoe;
static int dealt;

static int draw(void) { return shoe[dealt++]; }

// Draws to a first card until the hand is worth the limit. One ace counts eleven if it can.
static int play(int limit, int card) {
    int hard = card, ace = card == 1, worth;
    do {
        card = draw();
        hard += card;
        ace |= card == 1;
        worth = ace && hard <= 11 ? hard + 10 : hard;
    } while (worth < limit);
    return worth;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    shoe = malloc(n);
    for (int i = 0; i < n; i++) {
        int rank = 1 + hash(i + 1) % 13;
        shoe[i] = rank < 10 ? rank : 10;
    }

    long wins = 0, losses = 0, ties = 0, busts = 0;
    while (dealt + 40 <= n) {
        int shown = draw();
        int player = play(shown >= 2 && shown <= 6 ? 13 : 17, draw());
        if (player > 21) {
            busts++;
            continue;
        }
        int dealer = play(17, shown);
        if (dealer > 21 || player > dealer) wins++;
        else if (player < dealer) losses++;
        else ties++;
    }
    printf("%ld %ld %ld %ld\n", wins, losses, ties, busts);
    return 0;
}
