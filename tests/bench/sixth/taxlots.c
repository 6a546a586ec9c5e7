// Matches the sales among N trades in fifty stocks with the oldest lots bought, and totals the short and long gains.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { STOCKS = 50 };

typedef struct { int stock, buy, shares, price, next; } Trade;

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    Trade *trades = malloc(n * sizeof *trades);
    for (int t = 0; t < n; t++) {
        int h = hash(t);
        trades[t] = (Trade){h % STOCKS, h / STOCKS % 100 < 48, 1 + hash(n + t) % 200, 1000 + hash(2 * n + t) % 500, -1};
    }
    // Each stock's lots form a queue, linked through next.
    int head[STOCKS], tail[STOCKS];
    for (int s = 0; s < STOCKS; s++) head[s] = tail[s] = -1;
    long short_gain = 0, long_gain = 0, unfilled = 0, held = 0;
    for (int t = 0; t < n; t++) {
        int s = trades[t].stock;
        if (trades[t].buy) {
            if (head[s] < 0) head[s] = t;
            else trades[tail[s]].next = t;
            tail[s] = t;
            continue;
        }
        int wanted = trades[t].shares;
        while (wanted > 0 && head[s] >= 0) {
            Trade *lot = trades + head[s];
            int sold = wanted < lot->shares ? wanted : lot->shares, gain = sold * (trades[t].price - lot->price);
            if (t - head[s] > 1000) long_gain += gain;
            else short_gain += gain;
            wanted -= sold;
            lot->shares -= sold;
            if (!lot->shares) head[s] = lot->next;
        }
        unfilled += wanted;
    }
    for (int t = 0; t < n; t++)
        if (trades[t].buy) held += trades[t].shares;
    printf("%ld %ld %ld %ld\n", labs(short_gain), labs(long_gain), unfilled, held);
    return 0;
}
